// Costs as times, processor sharing, resizing, and the least loaded of an array.
#include <random>

#include "story.hpp"

namespace {

/// GO and URGENT are jobs of call.cost, on two levels. SIZE gives CP call.n servers, from outside it.
std::string jobs_on(const std::string& keys, const std::string& low = "") {
  return "processors: {CP: {kind: central, buffers: {LOW: {level: 1" + low + "}, HIGH: {level: 2}}, " + keys +
         "}}\n" + R"(
signals: {URGENT: {buffer: HIGH}}
call: {cost: 1s, n: 1}
blocks:
  X: {states: {idle: {"GO, URGENT": {cp: call.cost, do: [{outcome: done}]}}}}
  SCALER: {processor: none, states: {idle: {SIZE: {do: [{resize: CP, to: call.n}, {outcome: sized}]}}}}
)";
}

}  // namespace

TEST_CASE("a cost is a time or a count of instructions") {
  const std::string blocks = R"(
blocks: {X: {states: {idle: {GO: {cp: 250us, do: [{send: MORE, to: self}]}, MORE: {cp: cost, do: [{outcome: done}]}}}}}
)" + traffic_of({{"0s"}});
  CHECK(Story{"params: {cost: 1ms}\nprocessors: {CP: {kind: central}}" + blocks}.ends() == "1:done@0.00125");
  CHECK(Story{"params: {cost: 100}\nprocessors: {CP: {kind: central, instruction_time: 2us}}" + blocks}
            .ends() == "1:done@0.00045");
}

TEST_CASE("jobs share a server equally") {
  // Call 1 has 2 s left at 1 s. At half speed, call 2 ends at 3 s, when call 1 has 1 s left.
  const Story run{jobs_on("discipline: shared") + traffic_of({{"0s", "cost: 3s"}, {"1s"}}) +
                  "run: {duration: 8s}\n"};
  CHECK(run.ends() == "2:done@3 1:done@4");
  CHECK(run["CP.utilization"] == Approx(0.5));
  CHECK(run["CP.wait.mean"] == Approx(1));
  CHECK(run["CP.queue.mean"] == Approx(2.0 / 8));
  CHECK(run["CP.queue.max"] == 1);
}

TEST_CASE("a sharing job gets at most one server, and a lower level gets those that are left") {
  // The urgent job has one of the two servers until 2 s. The others share one, and then have one each.
  const Story run{jobs_on("discipline: shared, servers: 2") +
                  traffic_of({{"0s", "cost: 2s", "URGENT"}, {"0s", "cost: 2s"}, {"0s", "cost: 3s"}})};
  CHECK(run.ends() == "1:done@2 2:done@3 3:done@4");
  CHECK(run["CP.HIGH.utilization"] == Approx(2.0 / 8));
  CHECK(run["CP.LOW.utilization"] == Approx(5.0 / 8));
}

TEST_CASE("under sharing, a capacity bounds the jobs beyond the servers") {
  const Story run{jobs_on("discipline: shared, servers: 2", ", capacity: 1") +
                  traffic_of({{"0s", "cost: 2s"}, {"0s", "cost: 2s"}, {"0s", "cost: 2s"}, {"1s"}, {"4s"}})};
  CHECK(run["CP.dropped"] == 1);
  CHECK(run.ends() == "1:done@3 2:done@3 3:done@3 5:done@5");
}

TEST_CASE("under sharing, a buffer takes as many jobs as it would under fifo") {
  // Call 1 has the server, and call 2 the one place in B. Calls 3 and 4 find it full.
  const std::string spec = R"(
processors: {CP: {kind: central, discipline: fifo, buffers: {A: {level: 1}, B: {level: 1, capacity: 1}}}}
signals: {MORE: {buffer: B}}
blocks: {X: {states: {idle: {"GO, MORE": {cp: 100s, do: [{outcome: done}]}}}}}
)" + traffic_of({{"0s"}, {"1s", "", "MORE"}, {"2s", "", "MORE"}, {"3s", "", "MORE"}});
  CHECK(Story{spec}["CP.dropped"] == 2);
  CHECK(Story{spec, {"processors.CP.discipline=shared"}}["CP.dropped"] == 2);
}

TEST_CASE("under sharing, a lower level waits for a server however little it costs") {
  const auto ends_with_cost = [](const std::string& cost) {
    return Story{jobs_on("discipline: shared") +
                 traffic_of({{"0s", "cost: 5s", "URGENT"}, {"1s", "cost: " + cost}})}
        .ends();
  };
  CHECK(ends_with_cost("1ns") == "1:done@5 2:done@5.000000001");
  CHECK(ends_with_cost("0s") == "1:done@5 2:done@5");
}

TEST_CASE("under sharing, a direct signal continues its job, and a saved one waits for its state") {
  const Story run{R"(
processors: {CP: {kind: central, discipline: shared}}
signals: {MORE: {direct: true}}
blocks:
  X:
    states:
      idle:
        GO: {cp: 1s, do: [{send: LAST, to: Y}, {send: MORE, to: Y}]}
        WORK: {cp: 10s, do: [{outcome: worked}]}
  Y:
    states:
      idle: {LAST: save, MORE: {cp: 1s, next: ready}}
      ready: {LAST: {cp: 1s, do: [{outcome: done}], next: idle}}
)" + traffic_of({{"0s"}, {"0s", "", "WORK"}})};
  // Call 1 has three seconds of work, one after the other, at half speed.
  CHECK(run.ends() == "1:done@6 2:worked@13");
  CHECK(run["CP.jobs"] == 3);
}

TEST_CASE("under sharing, an instance still runs one transition at a time") {
  const Story run{jobs_on("discipline: shared") + traffic_of({{"0s"}, {"0s"}}), {"blocks.X.scope=shared"}};
  CHECK(run.ends() == "1:done@1 2:done@2");
}

TEST_CASE("under sharing, the mean wait is no longer than any job's") {
  // Three jobs of 4 s end at 12 s, each 8 s late. A fourth, the only one to start after the warm-up, is
  // alone.
  const Story run{jobs_on("discipline: shared") +
                  traffic_of({{"0s", "cost: 4s"}, {"0s", "cost: 4s"}, {"0s", "cost: 4s"}, {"20s"}}) +
                  "run: {warmup: 1s, duration: 30s}\n"};
  CHECK(run.ends() == "1:done@12 2:done@12 3:done@12 4:done@21");
  CHECK(run["CP.wait.mean"] <= 8);
}

TEST_CASE("the mean stay under sharing depends on the mean cost alone", "[long]") {
  const auto summary = ten_runs_of(jobs_on("discipline: shared") + R"(
traffic: {jobs: {rate: 500/s, send: GO, set: {cost: 1ms}}}
measures: {stay: {from: start, to: end}}
run: {warmup: 1s, duration: 40s}
)");
  // 1 ms / (1 - 0.5). First come, first served would give 1.5 ms.
  support::check_agrees(summary, "stay.mean", 0.002);
}

TEST_CASE("a processor that shrinks lets its jobs finish, and one that grows starts more at once") {
  const Story run{jobs_on("servers: 2") +
                  traffic_of({{"0s", "cost: 2s"},
                              {"0s", "cost: 3s"},
                              {"0s", "cost: 4s"},
                              {"0s", "cost: 4s"},
                              {"1s", "n: 1", "SIZE"},
                              {"5s", "n: 3", "SIZE"}}) +
                  "run: {duration: 10s}\n"};
  CHECK(run.ends() == "5:sized@1 1:done@2 2:done@3 6:sized@5 3:done@7 4:done@9");
  // Two servers until the first job ends at 2 s, one for 3 s and three for 5 s.
  CHECK(run["CP.servers.mean"] == Approx(2.2));
  CHECK(run["CP.utilization"] == Approx(13.0 / 22));
}

TEST_CASE("a running job finishes when the last server is taken away") {
  const std::string calls =
      traffic_of({{"0s", "cost: 2s"}, {"1s", "n: 0", "SIZE"}, {"3s"}, {"9s", "n: 1", "SIZE"}});
  const std::string expected = "2:sized@1 1:done@2 4:sized@9 3:done@10";
  CHECK(Story{jobs_on("discipline: fifo") + calls}.ends() == expected);
  // Shared jobs have all started, so the last server cannot go.
  CHECK_THROWS_WITH(Story{jobs_on("discipline: shared") + calls}, Catch::Contains("a whole number from 1"));
}

TEST_CASE("a job may resize its own processor, or another") {
  const std::string spec = R"(
processors: {CP: {kind: central}, AP: {kind: central}}
blocks:
  X: {processor: CP, states: {idle: {GO: {cp: 4s, do: [{outcome: done}]}}}}
  SCALER: {processor: AP, states: {idle: {SIZE: {cp: 1s, do: [{resize: CP, to: CP.servers + 1}, {outcome: sized}]}}}}
)" + traffic_of({{"0s", "", "SIZE"}, {"0.5s"}, {"0.5s"}});
  CHECK(Story{spec}.ends() == "1:sized@1 2:done@4.5 3:done@5");
  CHECK(Story{spec, {"blocks.SCALER.processor=CP"}}.ends() == "1:sized@1 2:done@5 3:done@5");
}

TEST_CASE("the utilization of an array of processors is of all the servers that it has") {
  const Story run{
      "processors: {RP: {kind: regional, count: 2, servers: 1, delay: 2s}}\nrun: {duration: 10s}\n" +
      call_doing(
          "{resize: RP, index: 1, to: 3}, {rp: WORK, to: RP, index: 0}, {rp: WORK, to: RP, index: 1}")};
  CHECK(run["RP[0].utilization"] == Approx(2.0 / 10));
  CHECK(run["RP[1].utilization"] == Approx(2.0 / 30));
  CHECK(run["RP.utilization"] == Approx(4.0 / 40));
}

TEST_CASE("the least loaded processor has the fewest jobs waiting and running, and is the lowest of equals") {
  // RP[0] takes 10 s and the others 1 s. The loads that the calls find are 000, 100, 110, 111, 200 and 210.
  const Story run{R"yaml(
processors: {RP: {kind: regional, count: 3, servers: 1, delay: "if(index == 0, 10s, 1s)"}}
traffic: {calls: {at: [0s, 0.1s, 0.2s, 0.3s, 2s, 2.1s], send: GO}}
blocks:
  X:
    states:
      idle:
        GO: {do: [{rp: WORK, to: RP, index: RP.least_loaded, answer: DONE}]}
        DONE: {do: [{outcome: done}]}
)yaml"};
  CHECK(run.calls("DONE") == "2@1.1 3@1.2 5@3 6@3.1 1@10 4@20");
  CHECK(run["RP[1].jobs"] == 2);
}

namespace {

/// In seconds. With `servers`, it is no job but a change to so many.
struct SharingJob {
  double at;
  double left;
  bool is_urgent;
  int servers;
  double ended_at = -1;
};

/// Goes from one arrival or end to the next, and takes from each job what it has been served.
void share_plainly(std::vector<SharingJob>& jobs, double servers) {
  std::vector<SharingJob*> present;
  double now = 0;
  for (auto next = jobs.begin(); next != jobs.end() || !present.empty();) {
    const auto urgent = static_cast<double>(std::ranges::count(present, true, &SharingJob::is_urgent));
    const double others = static_cast<double>(present.size()) - urgent;
    const auto speed_of = [&](const SharingJob* job) {
      return std::min(1.0, job->is_urgent ? servers / urgent : std::max(servers - urgent, 0.0) / others);
    };
    double step = next != jobs.end() ? next->at - now : 1e9;
    SharingJob* ending = nullptr;
    for (SharingJob* job : present) {
      if (job->left < step * speed_of(job)) {
        step = job->left / speed_of(job);
        ending = job;
      }
    }
    now += step;
    for (SharingJob* job : present) {
      job->left -= step * speed_of(job);
    }
    if (ending != nullptr) {
      ending->ended_at = now;
      std::erase(present, ending);
    } else if (SharingJob& job = *next++; job.servers != 0) {
      servers = job.servers;
      job.ended_at = now;
    } else {
      present.push_back(&job);
    }
  }
}

}  // namespace

TEST_CASE("sharing agrees with a plain model under random arrivals, costs, levels and sizes") {
  for (unsigned seed = 1; seed <= 20; ++seed) {
    INFO("seed " << seed);
    std::mt19937_64 random{seed};
    const auto below = [&](unsigned limit) { return static_cast<int>(random() % limit); };
    std::vector<SharingJob> jobs;
    std::vector<Caller> callers;
    double work = 0;
    for (int time = 0; jobs.size() < 100;) {
      time += 1 + below(2'000'000);
      const int cost = 1 + below(4'000'000);
      const SharingJob& job = jobs.emplace_back(
          SharingJob{time / 1e6, cost / 1e6, below(3) == 0, below(10) == 0 ? 1 + below(4) : 0});
      work += job.servers == 0 ? job.left : 0;
      callers.push_back({std::to_string(time) + "us",
                         "cost: " + std::to_string(cost) + "us, n: " + std::to_string(job.servers),
                         job.servers != 0 ? "SIZE"
                         : job.is_urgent  ? "URGENT"
                                          : "GO"});
    }
    share_plainly(jobs, 2);
    double stays = 0;
    for (const SharingJob& job : jobs) {
      stays += job.ended_at - job.at;
    }

    const Story run{jobs_on("discipline: shared, servers: 2") + traffic_of(callers) +
                    "run: {duration: 1000s}\n"};
    REQUIRE(run["calls.finished"] == 100);
    for (const Story::Event& event : run.events()) {
      if (event.kind == Kind::call_end) {
        INFO("call " << event.call);
        // Each of the hundred ends is rounded to a nanosecond, which a slow job feels many times over.
        REQUIRE(std::abs(static_cast<double>(event.time) / 1e9 - jobs[event.call - 1].ended_at) < 1e-6);
      }
    }
    CHECK(run["CP.busy.mean"] == Approx(work / 1000));
    CHECK(run["CP.wait.mean"] == Approx((stays - work) / run["CP.jobs"]));
  }
}

TEST_CASE("the jobs of a sharing processor stand still while it has failed") {
  // Two jobs of 2 s would end at 4 s. It is down from 1 s to 6 s.
  const Story run{jobs_on("discipline: shared") + traffic_of({{"0s", "cost: 2s"}, {"0s", "cost: 2s"}}) +
                  "failures: {crash: {of: CP, at: [1s], for: 5s}}\n"};
  CHECK(run.ends() == "1:done@9 2:done@9");
  CHECK(run["CP.utilization"] == Approx(4.0 / 9));
}
