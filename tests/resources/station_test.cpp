#include <deque>

#include <telsim/random/stream.hpp>
#include <telsim/resources/station.hpp>

#include <support/catch.hpp>

using namespace telsim;

namespace {

struct Probe final : Job {
  Probe(Simulation& simulation, double time) : sim{simulation}, service{time} {}

  double start() override {
    started_at = sim.now();
    return service;
  }
  void finish() override {
    finished_at = sim.now();
    if (then) {
      then();
    }
  }

  Simulation& sim;
  double service;
  double arrived_at = 0;
  double started_at = -1;
  double finished_at = -1;
  std::function<void()> then;
};

/// Jobs at random times, each shaped by `shape` before it is submitted.
template <class Shape>
std::deque<Probe> offer(Station& station, Stream& random, Shape shape) {
  Simulation& sim = station.simulation();
  std::deque<Probe> jobs;
  double time = 0;
  for (int i = 0; i < 300; ++i) {
    Probe& job = jobs.emplace_back(sim, random.exponential(0.95 * station.servers()));
    job.arrived_at = time += random.exponential(1);
    shape(job);
    sim.schedule_at(time, [&station, &job] { station.submit(job); });
  }
  return jobs;
}

}  // namespace

TEST_CASE("first come first served follows Kiefer and Wolfowitz's recursion") {
  const std::uint32_t servers = GENERATE(1, 2, 70);
  Simulation sim{servers};
  Stream random{sim, "jobs"};
  Station station{sim, "s", servers};
  const std::deque<Probe> jobs = offer(station, random, [](Probe&) {});
  sim.run();

  std::vector<double> free_at(servers);
  double waits = 0;
  for (const Probe& job : jobs) {
    double& earliest = *std::ranges::min_element(free_at);
    REQUIRE(job.started_at == std::max(earliest, job.arrived_at));
    earliest = job.started_at + job.service;
    REQUIRE(job.finished_at == earliest);
    waits += job.started_at - job.arrived_at;
  }
  CHECK(station.lane_statistics().total_wait == Approx(waits));
  CHECK(station.lane_statistics().waiting.area(sim.now()) == Approx(waits));
}

TEST_CASE("a job never starts ahead of a waiting one of an earlier lane or a higher priority") {
  Simulation sim(GENERATE(1, 2, 3));
  Stream random{sim, "jobs"};
  Station station{sim, "s", 2, 3};
  const std::deque<Probe> jobs = offer(station, random, [&](Probe& job) {
    job.lane = static_cast<std::uint8_t>(random.uniform_int(0, 2));
    job.priority = static_cast<int>(random.uniform_int(-1, 1));
  });
  sim.run();

  const auto rank = [](const Probe& job) { return std::tuple{job.lane, -job.priority, job.arrived_at}; };
  int passed = 0;
  int wrongly = 0;
  for (const Probe& job : jobs) {
    for (const Probe& other : jobs) {
      if (other.arrived_at < job.started_at && job.started_at < other.started_at) {
        ++passed;
        wrongly += rank(other) < rank(job) ? 1 : 0;
      }
    }
  }
  CHECK(passed > 100);
  CHECK(wrongly == 0);
}

TEST_CASE("with levels no work is lost, and the top level never sees the others") {
  Simulation sim(GENERATE(1, 2, 3));
  Stream random{sim, "jobs"};
  Station station{sim, "s"};
  const std::deque<Probe> jobs = offer(station, random, [&](Probe& job) {
    job.priority = job.level = static_cast<int>(random.uniform_int(0, 2));
  });
  sim.run();

  double top_free_at = 0;
  double all_free_at = 0;
  double work = 0;
  double responses = 0;
  for (const Probe& job : jobs) {
    all_free_at = std::max(all_free_at, job.arrived_at) + job.service;
    work += job.service;
    responses += job.finished_at - job.arrived_at;
    if (job.level == 2) {
      top_free_at = std::max(top_free_at, job.arrived_at) + job.service;
      REQUIRE(job.finished_at == Approx(top_free_at));
    }
  }
  CHECK(station.interruptions() > 0);
  CHECK(sim.now() == Approx(all_free_at));
  CHECK(station.busy_time() == Approx(work));
  CHECK(work + station.lane_statistics().waiting.area(sim.now()) + station.interrupted().area(sim.now()) ==
        Approx(responses));
}

TEST_CASE("jobs withdrawn at any stage leave nothing behind") {
  Simulation sim(GENERATE(1, 2, 3));
  Stream random{sim, "jobs"};
  Station station{sim, "s", 2};
  std::uint64_t withdrawn = 0;
  const std::deque<Probe> jobs = offer(station, random, [&](Probe& job) {
    job.priority = job.level = static_cast<int>(random.uniform_int(0, 1));
    sim.schedule_at(job.arrived_at + random.exponential(5), [&] {
      withdrawn += job.stage() != Job::Stage::outside ? 1 : 0;
      station.withdraw(job);
      REQUIRE((station.busy() == 2 || station.waiting() + station.interrupted().value() == 0));
    });
  });
  sim.run();
  CHECK(station.busy() + station.waiting() + station.interrupted().value() == 0);
  CHECK(station.lane_statistics().completed + withdrawn == jobs.size());
}

TEST_CASE("continuations, held-back jobs and pauses change who is next") {
  Simulation sim;
  Station station{sim, "s"};
  Probe first{sim, 1};
  Probe second{sim, 1};
  Probe special{sim, 1};
  station.submit(first);
  station.submit(second);

  SECTION("a continuation passes the queue, and is no completion") {
    first.then = [&] { station.submit_continuation(special); };
    sim.run();
    CHECK(special.started_at == 1);
    CHECK(station.lane_statistics().completed == 2);
  }
  SECTION("a held-back job waits until it is brought to the front") {
    station.hold_back(special);
    sim.schedule(5, [&] { station.bring_to_front(special); });
    sim.run();
    CHECK(special.started_at == 5);
    CHECK(station.lane_statistics().total_wait == 1 + 5);
  }
  SECTION("a pause lets the running job end, and starts none") {
    station.set_paused(true);
    sim.schedule(5, [&] { station.set_paused(false); });
    sim.run();
    CHECK(first.finished_at == 1);
    CHECK(second.started_at == 5);
  }
}
