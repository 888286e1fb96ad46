// Calls, pools, sources and metrics.
#include "harness.hpp"

namespace {

/// Each call holds a trunk for `hold`, or queues for one.
const std::string queueing = R"(
params: {hold: 10ms, patience: 1s}
pools: {trunks: 1}
traffic: {calls: {at: [0s, 1ms, 2ms], send: GO}}
blocks:
  X:
    timers: {clear: hold, give_up: patience}
    states:
      idle: {GO: {do: [{seize: trunks, wait: GOT}, {start: give_up}], next: waiting}}
      waiting:
        GOT: {when: sender == trunks, do: [{stop: give_up}, {start: clear}], next: busy}
        give_up: {do: [{release: trunks}, {outcome: left}], next: idle}
      busy: {clear: {do: [{release: trunks}, {outcome: served}], next: idle}}
measures: {wait: {from: start, to: GOT}}
)";

std::string error_of(const std::string& actions) {
  try {
    const TracedRun run = run_of(
        "pools: {trunks: 1}\ntraffic: {calls: {at: [2ms], send: GO}}\nblocks:\n  X:\n    vars: {zero: 0}\n"
        "    states:\n      idle:\n        GO:\n          do:\n            - " +
        actions + "\n");
  } catch (const telsim::RunError& error) {
    return error.what();
  }
  return "no error";
}

}  // namespace

TEST_CASE("calls queue for a pool in order") {
  const TracedRun run = run_of(queueing);
  CHECK(run.log(Kind::call_end) == "served@10 served@20 served@30");
  CHECK(run["trunks.wait.mean"] == Approx(0.009));
  CHECK(run["trunks.blocking"] == Approx(2.0 / 3));
  CHECK(run["trunks.busy.mean"] == Approx(1));
  CHECK(run["wait.max"] == Approx(0.018));
  CHECK(run["wait.sd"] == Approx(0.009));
  CHECK(run["wait.p50"] == Approx(0.009).epsilon(0.01));
}

TEST_CASE("a release leaves the queue, and only granted seizures count as waits") {
  const TracedRun run = run_of(queueing, {"patience=12ms"});
  CHECK(run.log(Kind::call_end) == "served@10 left@14 served@20");
  CHECK(run["trunks.wait.mean"] == Approx(0.0045));
  CHECK(run["outcome.left.share"] == Approx(1.0 / 3));
}

TEST_CASE("a call that holds several devices frees each once") {
  const TracedRun run = run_of(R"(
pools: {a: 2, b: 1}
traffic: {calls: {at: [0s], send: GO}}
blocks:
  X:
    states:
      idle:
        GO:
          do:
            - {seize: a, then: [{seize: b, then: [{seize: a, then: [{record: {full: a.free + b.free}}]}]}]}
            - {seize: a, else: [{outcome: refused}]}
            - {release: a}
            - {record: {one: 10 * a.busy + b.busy}}
            - {release: b}
            - {release: a}
            - {record: {empty: a.free + b.free}}
)");
  CHECK(run["full.mean"] == 0);
  CHECK(run["one.mean"] == 11);
  CHECK(run["empty.mean"] == 3);
  CHECK(run["outcome.refused.count"] == 1);
}

TEST_CASE("a call stalls without an outcome, outside an initial state, or holding a device") {
  const auto stall_of = [](const std::string& transition) {
    const TracedRun run = run_of(
        "pools: {p: 1}\ntraffic: {calls: {at: [0s, 1s], send: GO}}\n"
        "blocks: {X: {states: {idle: {GO: " +
        transition + "}, stuck: {}}}}");
    REQUIRE(run["calls.stalled"] == 2);
    REQUIRE(run.summary().stalls().size() == 1);
    const telsim::Incident& stall = run.summary().stalls()[0];
    return stall.block + " " + stall.state + " " + stall.signal + ": " + stall.detail;
  };
  CHECK(stall_of("{}") == "X idle GO: it has no outcome");
  CHECK(stall_of("{do: [{outcome: done}], next: stuck}") == "X stuck GO: X is left in stuck");
  // The second call gets the device, so the first has given it back.
  CHECK(stall_of("{do: [{seize: p, then: [{outcome: done}]}]}") == "X idle GO: it holds p");
}

TEST_CASE("run-time errors give the line, the time, the call and the block") {
  for (const auto& [actions, cause] :
       std::map<std::string, std::string>{{"{send: GO, after: 1ms - 2ms}", "negative delay"},
                                          {"{set: {zero: 1 / zero}}", "division by zero"},
                                          {"{set: {zero: mod(1, 0)}}", "division by zero"},
                                          {"{release: trunks}", "neither holds nor awaits"},
                                          {"{send: GO, to: sender}", "is not a block"},
                                          {"{choose: [{weight: zero}]}", "every weight is 0"},
                                          {"{if: chance(2), then: []}", "from 0 to 1"}}) {
    CHECK_THAT(error_of(actions),
               Contains("spec.yaml:10:") && Contains(cause) && Contains("at time 2ms, call 1, block X"));
  }
}

TEST_CASE("a loop in which time never advances stops the run", "[long]") {
  for (const char* loop : {"{send: GO}", "{spawn: GO}", "{send: GO, after: 0s}"}) {
    CHECK_THAT(error_of(loop),
               Contains("spec.yaml:8:") && Contains("time never advances") && Contains("at time 2ms, call"));
  }
  CHECK_THROWS_WITH(
      run_of("traffic: {s: {every: 0s, send: GO}}\nblocks: {X: {states: {i: {GO: ignore}}}}\nrun: "
             "{duration: 1s}"),
      Contains("time never advances"));
}

TEST_CASE("a signal without a call can go only to a shared block") {
  CHECK_THROWS_WITH(
      run_of(
          "blocks:\n  S: {scope: shared, init: [{send: GO}], states: {i: {}}}\n  X: {states: {i: {GO: {}}}}"),
      Contains("spec.yaml:2:") && Contains("only to a shared block"));
}

TEST_CASE("an overloaded model stops, and names the queue that grows") {
  CHECK_THROWS_WITH(
      (run_of(one_call + "blocks: {X: {states: {i: {GO: {cp: 2}}}}}\nrun: {duration: 1h, max_calls: 500}",
              {"traffic.calls={every: 1ms, send: GO}"})),
      Contains("more than 500 calls") && Contains("longest queue is at CP"));
}

TEST_CASE("sources start calls as their kind says") {
  const auto arrivals = [](const std::string& source) {
    return run_of("traffic: {s: {send: GO, " + source +
                  "}}\nrun: {duration: 10ms}\n"
                  "blocks: {X: {timers: {T: 1ms}, states: {i: {GO: {do: [{start: T}, {outcome: done}]}, T: "
                  "ignore}}}}")
        .log(Kind::call_start);
  };
  CHECK(arrivals("every: 4ms") == "@4 @8");
  CHECK(arrivals("every: 1ms, limit: 3") == "@1 @2 @3");
  CHECK(arrivals("at: [7ms, 2ms, 10ms, 11ms]") == "@2 @7 @10");
  CHECK(arrivals("sources: 2, idle: 3ms") == "@3 @3 @7 @7");
  CHECK(arrivals("rate: 0/s").empty());
}

TEST_CASE("a run without a duration needs sources that end") {
  CHECK_THROWS_WITH(run_of("traffic: {s: {rate: 1/s, send: GO}}\nblocks: {X: {states: {i: {GO: ignore}}}}"),
                    Contains("needs a duration"));
}

TEST_CASE("spawn starts a new call with variables of its own") {
  const TracedRun run = run_of(R"(
call: {attempt: 1, mark: 0}
traffic: {calls: {at: [0s], send: GO, set: {mark: 5}}}
blocks:
  X:
    states:
      idle:
        GO:
          do:
            - {record: {mark: call.mark}}
            - {outcome: first}
            - if: call.attempt < 3
              then: [{spawn: GO, after: 2ms, set: {attempt: call.attempt + 1}}, {outcome: redialled}]
)");
  CHECK(run.log(Kind::call_end) == "redialled@0 redialled@2 first@4");
  CHECK(run["calls.started"] == 3);
  CHECK(run["mark.mean"] == Approx(5.0 / 3));
}

TEST_CASE("a measure runs from the first `from` to the next `to`, once a call") {
  const TracedRun run = run_of(R"(
traffic: {calls: {at: [1ms], send: GO}}
blocks:
  X:
    states:
      idle:
        GO: {do: [{send: B, after: 1ms}, {send: A, after: 2ms}, {send: A, after: 3ms}, {send: B, after: 7ms}, {send: B, after: 9ms}]}
        A, B: {do: [{outcome: done}]}
measures: {ab: {from: A, to: B}, aa: {from: A, to: A}, never: {from: A, to: GO}}
)");
  CHECK(run["ab.count"] == 1);
  CHECK(run["ab.mean"] == 0.005);
  CHECK(run["aa.mean"] == 0.001);
  CHECK(run["never.count"] == 0);
  CHECK(std::isnan(run["never.mean"]));
  CHECK(std::isnan(run["never.p95"]));
}

TEST_CASE("every metric leaves out the warm-up, and has its last interval") {
  // The pool is first used at 8 ms, and is still held when the run ends at 20 ms.
  const TracedRun run =
      run_of(queueing, {"traffic.calls.at=[8ms, 12ms]", "hold=1s", "run.warmup=10ms", "run.duration=10ms"});
  CHECK(run["trunks.busy.mean"] == Approx(1));
  CHECK(run["trunks.queue.mean"] == Approx(0.8));
  CHECK(run["trunks.blocking"] == 1);
  CHECK(run["calls.started"] == 1);
  CHECK(run["calls.in_progress"] == 2);
  CHECK(run["wait.count"] == 0);
  CHECK(std::isnan(run["outcome.served.share"]));
}

TEST_CASE("reading the metrics in mid-run changes nothing") {
  const telsim::Spec spec = telsim::load_spec("specs/axe/local_exchange.yaml");
  std::vector<std::vector<double>> results;
  for (const bool peeks : {false, true}) {
    telsim::Simulation sim;
    const telsim::Exchange exchange{sim, spec};
    for (int second = 1; second <= 15; ++second) {
      sim.run_until(second);
      CHECK((!peeks || exchange.result().duration == second));
    }
    results.push_back(exchange.result().metrics);
    std::erase_if(results.back(), [](double value) { return std::isnan(value); });
    CHECK(exchange.metric("calls.started") == exchange.metric("calls.finished") +
                                                  exchange.metric("calls.stalled") +
                                                  exchange.metric("calls.in_progress"));
  }
  CHECK(results[0] == results[1]);
}

TEST_CASE("another block, source or replication changes no other place's draws") {
  const std::string base = R"(
run: {duration: 20ms}
blocks:
  X: {states: {idle: {GO: {do: [{send: A, to: LOG, after: exponential(1ms)}, {outcome: done}]}}}}
)" + log_block;
  const std::string source = "traffic:\n  calls: {rate: 500/s, send: GO}\n";
  const TracedRun alone = run_of(base + source);
  const TracedRun crowded =
      run_of(base + "  Y: {states: {idle: {NOISE: {do: [{record: {n: uniform(0, 1)}}]}}}}\n" + source +
                 "  noise: {rate: 900/s, send: NOISE}\n",
             {"run.replications=7"});
  CHECK(alone.arrivals("LOG").size() > 20);
  CHECK(alone.arrivals("LOG") == crowded.arrivals("LOG"));
  CHECK(alone.arrivals("LOG") != run_of(base + source, {"run.seed=2"}).arrivals("LOG"));
}

TEST_CASE("expressions read the clock, queues and busy time") {
  const TracedRun run = run_of(one_call + R"(
blocks:
  X:
    states:
      idle:
        GO: {cp: 3, do: [{send: A}, {send: B}, {send: B}, {outcome: done}]}
        A: {cp: 2, do: [{record: {clock: now, waiting: CP.queue, busy: CP.busy_time}}]}
        B: ignore
run: {warmup: 1ms}
)");
  CHECK(run["clock.mean"] == 0.005);
  CHECK(run["waiting.mean"] == 2);
  CHECK(run["busy.mean"] == 0.005);
  const TracedRun guarded = run_of(
      one_call + "blocks: {X: {states: {i: {GO: {do: [{send: A}, {send: A}]}, A: {cp: 10 + CP.queue}}}}}");
  CHECK(guarded.log(Kind::cp_answer) == "GO@0 A@11 A@21");
}
