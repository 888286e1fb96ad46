#include <telsim/experiment/experiment.hpp>

#include <sstream>
#include <thread>

#include <telsim/experiment/bytes.hpp>
#include <telsim/experiment/sequence.hpp>
#include <telsim/process/process.hpp>
#include <telsim/random/stream.hpp>
#include <telsim/resources/facility.hpp>
#include <telsim/resources/mailbox.hpp>

#include "support/catch.hpp"

using namespace telsim;
using namespace telsim::detail;

namespace {

/// M/M/1 with a mean service time of 1. It holds load / (1 - load) jobs on average.
std::function<void(Replication&)> mm1(double load, int backlog = 0) {
  return [=](Replication& run) {
    Simulation& sim = run.simulation();
    Facility cpu{sim, "cpu"};
    Stream random{sim, "jobs"};
    const auto job = [&] { cpu.use(random.exponential(1.0)); };
    for (int i = 0; i < backlog; ++i) {
      sim.spawn("job", job);
    }
    sim.spawn("arrivals", [&] {
      for (;;) {
        hold(random.exponential(1 / load));
        sim.spawn("job", job);
      }
    });
    run.simulate();
    run.record("present", cpu.mean_present());
  };
}

/// Records one draw from the normal distribution with mean 10 and standard deviation 1.
void one_draw(Replication& run) {
  run.simulate();
  run.record("x", Stream{run.simulation(), "x"}.normal(10, 1));
}

/// A queue whose length the model gives as a function of time.
Findings watch_length(const std::function<double(double)>& length) {
  return replicate({.duration = 1000, .replications = 2, .prints_warnings = false}, [&](Replication& run) {
    run.watch("queue", [&] { return length(run.simulation().now()); });
    run.simulate();
  });
}

}  // namespace

TEST_CASE("Sequences take their results in order and stop at the same place, whatever the workers") {
  const std::size_t threads = GENERATE(1, 2, 7);
  const auto workers = make_threads(threads, [](const std::string& request, TaskState&) {
    const auto index = from_bytes<std::uint64_t>(request);
    std::this_thread::sleep_for(std::chrono::microseconds{index * 7919 % 300});
    return index == 13 ? throw Error{"thirteen"} : request;
  });
  Simulation sim{threads};
  Stream random{sim, "plans"};
  constexpr std::size_t count = 60;
  std::vector<std::uint64_t> taken(count);
  std::vector<std::uint64_t> expected;
  std::vector<bool> has_failed(count);
  std::vector<bool> should_fail;
  std::size_t finished = 0;
  run_sequences(*workers, count, [&](std::size_t i) {
    const std::uint64_t least = random.uniform_int(0, 8);
    const std::uint64_t most = least + random.uniform_int(0, 12);
    const std::uint64_t enough = random.uniform_int(1, 20);
    const std::uint64_t wanted = std::min(std::max(least, enough), most);
    expected.push_back(std::min<std::uint64_t>(wanted, 13));
    should_fail.push_back(wanted > 13);
    return Sequence{.least = least,
                    .most = most,
                    .request = [](std::uint64_t index) { return to_bytes(index); },
                    .take =
                        [&, i](std::uint64_t, const std::string& result) {
                          REQUIRE(from_bytes<std::uint64_t>(result) == taken[i]++);
                        },
                    .is_enough = [&, i, enough] { return taken[i] >= enough; },
                    .fail = [&, i](const std::exception_ptr&) { has_failed[i] = true; },
                    .finish = [&, i] { REQUIRE(i == finished++); }};
  });
  CHECK(finished == count);
  CHECK(taken == expected);
  CHECK(has_failed == should_fail);
}

TEST_CASE("Results do not pile up behind a slow task") {
  std::atomic<int> done = 0;
  std::atomic<int> done_before_first = 0;
  const auto workers = make_threads(2, [&](const std::string& request, TaskState&) {
    if (request == "0") {
      std::this_thread::sleep_for(std::chrono::milliseconds{100});
      done_before_first = done.load();
    }
    ++done;
    return request;
  });
  run_sequences(*workers, 1, [](std::size_t) {
    return Sequence{500, 500, [](std::uint64_t i) { return std::to_string(i); },
                    [](std::uint64_t, const std::string&) {}};
  });
  CHECK(done == 500);
  CHECK(done_before_first <= static_cast<int>(5 * workers->capacity()));
}

TEST_CASE("Two jobs run at the same time") {
  std::atomic<int> arrived = 0;
  const Findings findings = replicate({.duration = 1, .replications = 2, .jobs = 2}, [&](Replication& run) {
    ++arrived;
    for (int tries = 0; arrived < 2 && tries < 30'000; ++tries) {
      std::this_thread::sleep_for(std::chrono::milliseconds{1});
    }
    run.simulate();
    run.record("seen", arrived);
  });
  CHECK(findings.metric("seen").mean == 2);
}

TEST_CASE("Bytes that are cut short are refused") {
  const std::vector<std::string> words{"one", "", "three"};
  const std::string bytes = to_bytes(words);
  CHECK(from_bytes<std::vector<std::string>>(bytes) == words);
  for (std::size_t size = 0; size < bytes.size(); ++size) {
    CHECK_THROWS_AS(from_bytes<std::vector<std::string>>(bytes.substr(0, size)), Error);
  }
}

TEST_CASE("A process model gives the same findings on any number of threads") {
  Experiment experiment{.warmup = auto_warmup,
                        .duration = 300,
                        .precision = {{"present", 0.12}},
                        .jobs = 1,
                        .prints_warnings = false};
  const Findings one = replicate(experiment, mm1(0.5));
  experiment.jobs = 3;
  const Findings three = replicate(experiment, mm1(0.5));
  CHECK(one.replications > 10);
  CHECK(three.replications == one.replications);
  CHECK(three.warmup == one.warmup);
  CHECK(three.metric("present").mean == one.metric("present").mean);
  CHECK(three.metric("present").ci95 == one.metric("present").ci95);
  CHECK(one.metric("present").mean == Approx(1).margin(2 * one.metric("present").ci95));
  std::ostringstream text;
  report(one, text);
  CHECK_THAT(text.str(), Contains(std::to_string(one.replications) + " replications") && Contains("present"));
}

TEST_CASE("Precision stops at the first replication that reaches it") {
  const Findings tight = replicate({.duration = 1, .precision = {{"x", 0.01}}}, one_draw);
  CHECK(tight.metric("x").ci95 <= 0.01 * tight.metric("x").mean);
  // (1.96 / 0.1)^2 = 384 are needed. The variance found from so many is within 7% of the truth, as one sd.
  CHECK(static_cast<double>(tight.replications) == Approx(384).epsilon(0.25));
  const Estimate earlier =
      replicate({.duration = 1, .replications = tight.replications - 1}, one_draw).metric("x");
  CHECK(earlier.ci95 > 0.01 * earlier.mean);

  const Findings cut =
      replicate({.duration = 1, .precision = {{"x", 0.01}}, .max_replications = 20, .prints_warnings = false},
                one_draw);
  CHECK(cut.replications == 20);
  CHECK_THAT(cut.warnings.at(0), Contains("not the ±1% asked for"));
}

TEST_CASE("MSER-5 cuts where a transient ends") {
  std::vector<double> series(200, 1);
  CHECK(mser5(series).count == 0);
  for (std::size_t i = 0; i < series.size(); ++i) {
    series[i] = i < 35 ? 50 : static_cast<double>(i % 2);
  }
  CHECK(mser5(series).count == 35);
  CHECK(mser5(series).is_settled);
  for (std::size_t i = 0; i < series.size(); ++i) {
    series[i] = static_cast<double>(i);
  }
  CHECK(mser5(series).count == 100);
  CHECK_FALSE(mser5(series).is_settled);
}

TEST_CASE("The automatic warm-up outlasts a backlog") {
  // 100 jobs drain at 1 - 0.5 a unit of time: in 200, with a standard deviation of sqrt(100 * 1.5 / 0.125)
  // = 35.
  const Findings findings =
      replicate({.warmup = auto_warmup, .duration = 1500, .replications = 4}, mm1(0.5, 100));
  CHECK(findings.warmup > 200 - 2 * 35);
  CHECK(findings.warmup < 200 + 5 * 35);
  CHECK(findings.warnings.empty());
}

TEST_CASE("Only a queue that keeps growing is reported") {
  const Findings overloaded =
      replicate({.duration = 400, .replications = 2, .prints_warnings = false}, mm1(1.5));
  REQUIRE(overloaded.growing.size() == 1);
  CHECK(overloaded.growing[0].name == "cpu");
  CHECK(overloaded.growing[0].rate == Approx(0.5).margin(4 * std::sqrt(2.5 / 800)));
  CHECK_THAT(overloaded.warnings.at(0), Contains("cpu keeps growing"));
  CHECK(replicate({.duration = 1000, .replications = 4}, mm1(0.95)).growing.empty());

  CHECK(watch_length([](double time) { return std::min(time, 600.0); }).growing.empty());
  CHECK(watch_length([](double time) { return time / 1000; }).growing.empty());
  CHECK(watch_length([](double time) { return std::max(time - 780, 0.0); }).growing.size() == 1);

  const Findings unread =
      replicate({.duration = 100, .replications = 1, .prints_warnings = false}, [](Replication& run) {
        Mailbox<int> box{run.simulation(), "box"};
        run.simulation().spawn("sender", [&] {
          for (;;) {
            hold(0.1);
            box.send(1);
          }
        });
        run.simulate();
      });
  CHECK(unread.growing.at(0).name == "box");
}

TEST_CASE("The failure of the first replication that fails is the one thrown") {
  const auto fails = [](Replication& run) {
    run.simulate();
    if (const std::uint64_t number = run.simulation().replication(); number >= 3) {
      std::this_thread::sleep_for(std::chrono::milliseconds{number == 3 ? 30 : 0});
      throw std::runtime_error{std::to_string(number)};
    }
  };
  CHECK_THROWS_WITH(replicate({.duration = 1, .jobs = 4}, fails), "3");
}

TEST_CASE("A misused experiment says what to do") {
  CHECK_THROWS_WITH(replicate({}, one_draw), Contains("duration"));
  CHECK_THROWS_WITH(replicate({.duration = 1, .precision = {{"x", 5}}}, one_draw), Contains("0.01"));
  CHECK_THROWS_WITH(replicate({.duration = 1, .precision = {{"y", 0.1}}}, one_draw), Contains("'y'"));
  CHECK_THROWS_WITH(replicate({.duration = 1}, [](Replication&) {}), Contains("simulate()"));
  CHECK_THROWS_WITH(replicate({.duration = 1}, [](Replication& run) { run.record("x", 1); }),
                    Contains("before the run"));
}

TEST_CASE("a metric that is infinite is refused, and one that is often absent gets a warning") {
  const auto recording = [](double first, double others) {
    return replicate({.duration = 1, .prints_warnings = false}, [&](Replication& run) {
      run.simulate();
      run.record("x", run.simulation().replication() == 0 ? first : others);
    });
  };
  CHECK_THROWS_WITH(recording(INFINITY, 1), Contains("'x' is infinite"));
  CHECK_THAT(recording(1, no_value).warnings.at(0), Contains("only 1 of 10 replications"));
  CHECK(recording(1, 2).warnings.empty());
}
