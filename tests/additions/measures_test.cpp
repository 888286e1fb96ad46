// Percentiles, service levels, the ends of measures, requirements for each window, and arrays of nodes.
#include "story.hpp"

namespace {

/// Each call is answered after call.wait, unless it gives up at call.patience.
const std::string answering = R"(
call: {wait: 0s, patience: 1h}
blocks:
  X:
    timers: {answer: call.wait, patience: call.patience}
    states:
      idle:
        GO: {do: [{start: answer}, {start: patience}]}
        answer: {do: [{stop: patience}, {send: OK, to: self}]}
        patience: {do: [{stop: answer}, {send: BYE, to: self}]}
        OK: {do: [{send: END, to: self, after: 100s}]}
        END: {do: [{outcome: done}]}
        BYE: {do: [{outcome: left}]}
measures:
  wait: {from: GO, to: OK}
  either: {from: GO, to: [BYE, OK, END]}
  stay: {from: start, to: end}
)";

double service_level_of(const std::vector<Caller>& callers, const std::string& more = "") {
  return Story{answering + traffic_of(callers) + more, {"--metric=wait.within(20s)"}}["wait.within(20s)"];
}

telsim::detail::Judgement judgement_of(const std::string& spec) {
  return Story{spec}.summary().judgements().at(0);
}

constexpr telsim::Nanoseconds one_second = 1'000'000'000;

}  // namespace

TEST_CASE("any percentile can be had") {
  // The values are 1 to 1000, and one of 5000 after them.
  const Story run{call_doing("{record: {x: 'if(call.id > 1000, 5000, call.id)'}}"),
                  {"traffic.c0.burst=1001", "--metric=x.p80", "--metric=x.p99.5", "--metric=x.p99.99",
                   "--metric=x.p2.5"}};
  CHECK(run["x.p80"] == Approx(801).epsilon(0.008));
  CHECK(run["x.p99.5"] == Approx(996).epsilon(0.008));
  CHECK(run["x.p99.99"] == Approx(5000).epsilon(0.008));
  CHECK(run["x.p2.5"] == Approx(26).epsilon(0.008));
}

TEST_CASE("a metric on demand is in the JSON only if it is named") {
  const support::TempFolder folder;
  const std::string path =
      folder.write("main.yaml", answering + traffic_of({{"0s"}}) + "require: [wait.p80 < 1s]\n");
  CHECK_THAT(support::telsim_command({"run", path, "--json"}).out,
             Contains("\"wait.p80\"") && !Contains("p99.9"));
  CHECK_THAT(support::telsim_command({"run", path, "--json", "--metric", "wait.p99.9"}).out,
             Contains("\"wait.p99.9\""));
}

TEST_CASE("a measure ends with the first of several signals, or with the call") {
  const Story run{answering + traffic_of({{"0s", "wait: 3s"}, {"1s", "wait: 9s, patience: 5s"}})};
  CHECK(run["either.count"] == 2);
  CHECK(run["either.mean"] == 4);
  CHECK(run["stay.min"] == 5);
  CHECK(run["stay.max"] == 103);
}

TEST_CASE("a call that stalls has not reached its end") {
  const Story run{traffic_of({{"0s"}, {"1s"}}) + R"(
blocks: {X: {states: {idle: {GO: {do: [{if: call.id == 1, then: [{outcome: done}]}]}}}}}
measures: {stay: {from: start, to: end}}
require: [stay.within(1s) > 0]
)"};
  CHECK(run["stay.count"] == 1);
  CHECK(run["stay.within(1s)"] == 0.5);
}

TEST_CASE("a service level counts each call once, when it is decided") {
  const Caller quick{"10s", "wait: 1s"};
  SECTION("the limit itself is in time") {
    CHECK(service_level_of({quick, {"11s", "wait: 20s"}, {"12s", "wait: 20s + 1ns"}}) == Approx(2.0 / 3));
  }
  SECTION("a call that gives up has missed, however early") {
    CHECK(service_level_of({quick, {"11s", "wait: 5s, patience: 1s"}}) == 0.5);
  }
  SECTION("one that still waits at the end has missed only if its time is up") {
    CHECK(service_level_of({quick, {"11s", "wait: 1min"}, {"30s", "wait: 1min"}}, "run: {duration: 40s}\n") ==
          0.5);
  }
  SECTION("one that missed in the warm-up does not count, but one that misses after it does") {
    CHECK(service_level_of({{"0s", "wait: 1min"}, {"15s", "wait: 1min"}, {"20s", "wait: 15s"}},
                           "run: {warmup: 30s, duration: 5min}\n") == 0.5);
  }
}

TEST_CASE("the service level of a queue is Erlang's", "[long]") {
  // M/M/2 at 1 erlang: a third of the calls wait, for an exponential time with a mean of 1 s.
  const auto summary = ten_runs_of(R"(
pools: {P: 2}
traffic: {calls: {rate: 1/s, send: GO}}
blocks:
  X:
    timers: {clear: exponential(1s)}
    states:
      idle:
        GO: {do: [{seize: P, wait: GOT}]}
        GOT: {do: [{start: clear}]}
        clear: {do: [{release: P}, {outcome: done}]}
measures: {wait: {from: GO, to: GOT}}
require: [wait.within(0.5s) > 0, P.wait.within(0.5s) > 0, P.wait.p90 > 0]
run: {warmup: 1min, duration: 5h}
)");
  support::check_agrees(summary, "wait.within(0.5s)", 1 - std::exp(-0.5) / 3, 0.01);
  support::check_agrees(summary, "P.wait.within(0.5s)", 1 - std::exp(-0.5) / 3, 0.01);
  support::check_agrees(summary, "P.wait.p90", std::log(10.0 / 3), 0.06);
}

TEST_CASE("a requirement must hold in each window, and the worst is named") {
  // The windows start at 5 s. Their mean waits are 1 s, none, 4 s and 3 s, and the last is short.
  const std::string spec =
      answering +
      traffic_of({{"6s", "wait: 1s"}, {"7s", "wait: 1s"}, {"26s", "wait: 4s"}, {"36s", "wait: 3s"}}) +
      "run: {warmup: 5s, duration: 35s}\n";
  CHECK(judgement_of(spec + "require: [wait.mean < 2.5s]\n").is_met);
  CHECK(judgement_of(spec + "require: [{each: 10s, that: wait.mean < 5s}]\n").is_met);

  const std::string strict = spec + "require: [{each: 10s, that: wait.mean < 2.5s}]\n";
  const telsim::detail::Judgement judgement = judgement_of(strict);
  CHECK_FALSE(judgement.is_met);
  const telsim::detail::WorstWindow worst = judgement.worst.value_or(telsim::detail::WorstWindow{});
  CHECK(worst.from == 20 * one_second);
  CHECK(worst.to == 30 * one_second);
  CHECK(worst.estimates.at(0).mean == 4);
  CHECK(worst.windows == 4);
  CHECK(worst.missed == 2);
  CHECK(worst.unobserved == 1);

  const support::TempFolder folder;
  const support::Outcome outcome = support::telsim_command({"run", folder.write("main.yaml", strict)});
  CHECK(outcome.status == 1);
  CHECK_THAT(outcome.out, Contains("worst"));
}

TEST_CASE("a window includes its last instant") {
  const std::string spec = answering + traffic_of({{"10s"}, {"20s"}, {"30s"}}) + "run: {duration: 30s}\n";
  CHECK(judgement_of(spec + "require: [{each: 10s, that: calls.started == 1}]\n").is_met);
}

TEST_CASE("a window in which nobody is answered has a service level of 0") {
  // Call 2 misses at 35 s, and is answered two windows later.
  const telsim::detail::Judgement judgement =
      judgement_of(answering + traffic_of({{"1s"}, {"15s", "wait: 80s"}}) +
                   "require: [{each: 30s, that: wait.within(20s) >= 50%}]\nrun: {duration: 2min}\n");
  const telsim::detail::WorstWindow worst = judgement.worst.value_or(telsim::detail::WorstWindow{});
  CHECK(worst.from == 30 * one_second);
  CHECK(worst.missed == 1);
  CHECK(worst.unobserved == 2);
}

TEST_CASE("a window is not passed over if what is known of it misses the requirement") {
  // The only call of the second window gives up, so that window has no wait.
  CHECK_FALSE(judgement_of(answering + traffic_of({{"1s"}, {"11s", "wait: 5s, patience: 1s"}}) +
                           "require: [{each: 10s, that: outcome.left.count == 0 and wait.mean < 1s}]\n"
                           "run: {duration: 20s}\n")
                  .is_met);
}

TEST_CASE("an assertion sees the values of its moment") {
  const std::string spec = "call: {n: 0}\n" + call_doing("{set: {call.n: call.id}}, {assert: call.n < 3}");
  CHECK(Story{spec, {"traffic.c0.burst=2"}}["calls.finished"] == 2);
  CHECK_THROWS_WITH(Story(spec, {"traffic.c0.burst=3"}), Contains("assertion") && Contains("call 3"));
}

TEST_CASE("the metrics of an array of nodes are pooled, and not averaged") {
  // N[0] has one server, one device and one call. N[1] has three servers, three devices and five calls.
  const Story run{R"(
nodes:
  N:
    count: 2
    params: {k: 1 + 2 * index}
    spec:
      params: {k: 1}
      processors: {CP: {kind: central, servers: k}}
      pools: {P: k}
      traffic: {calls: {at: [0s], burst: 2 * k - 1, send: GO, to: X}}
      blocks:
        X:
          states:
            idle:
              GO: {cp: 1s, do: [{seize: P, then: [{send: END, to: self, after: k * 1s}], else: [{outcome: lost}]}]}
              END: {do: [{release: P}, {outcome: done}]}
      measures: {stay: {from: start, to: end}}
require: [N.stay.within(3s) > 0, N.stay.p40 > 0]
run: {duration: 10s}
)"};
  CHECK(run["N.CP.utilization"] == Approx(6.0 / 40));
  CHECK(run["N.P.blocking"] == Approx(2.0 / 6));
  CHECK(run["N.P.utilization"] == Approx(10.0 / 40));
  // The stays are 2 s in N[0], and 4, 4, 4, 2 and 2 s in N[1].
  CHECK(run["N.stay.mean"] == Approx(3));
  CHECK(run["N.stay.p40"] == Approx(2).epsilon(0.008));
  CHECK(run["N.stay.p95"] == Approx(4).epsilon(0.008));
  CHECK(run["N.stay.within(3s)"] == 0.5);
}

TEST_CASE("a measure may run from an arrival in one node to one in another") {
  const Story run{R"(
nodes:
  A:
    spec:
      ports: {out: X}
      traffic: {calls: {at: [0s], send: IAM, to: X}}
      blocks: {X: {states: {idle: {IAM: {do: [{send: IAM, to: out}]}}}}}
  T: {spec: {ports: {in: X, out: X}, blocks: {X: {states: {idle: {IAM: {do: [{send: IAM, to: out}]}}}}}}}
  B: {spec: {ports: {in: X}, blocks: {X: {states: {idle: {IAM: {do: [{outcome: done}]}}}}}}}
links:
  AT: {connect: {A.out: T.in}, delay: 1s}
  TB: {connect: {T.out: B.in}, delay: 2s}
measures:
  whole: {from: A.IAM, to: B.IAM}
  last: {from: T.IAM, to: B.IAM}
  first: {from: start, to: [B.IAM, T.IAM]}
)"};
  CHECK(run["whole.mean"] == 3);
  CHECK(run["last.mean"] == 2);
  CHECK(run["first.mean"] == 1);
}

TEST_CASE("a requirement on a distance is never clear while the metric's interval reaches past it") {
  const std::string spec = R"(
traffic: {c: {rate: 1/s, send: GO, to: B}}
blocks: {B: {states: {idle: {GO: {do: [{record: {x: exponential(1)}}, {outcome: done}]}}}}}
require: [abs(x.mean - 1) <= 0.03]
run: {duration: 100s}
)";
  // 2,000 observations give an interval of about 1.96 / sqrt(2000) = 0.044 either way.
  int too_wide = 0;
  for (int seed = 1; seed <= 60; ++seed) {
    const auto summary =
        support::simulate(telsim::parse_spec(spec, {"run.seed=" + std::to_string(seed)}), 20);
    const auto judgement = summary.judgements().front();
    if (summary.metric("x.mean").ci95 > 0.03) {
      ++too_wide;
      CHECK(!(judgement.is_met && judgement.is_clear));
    }
  }
  CHECK(too_wide > 30);
}

TEST_CASE("a call that is already late when it reaches a node counts as a miss there") {
  // Its limit passes at 1 s, in the warm-up, but B hears of it only at 5 s.
  const Story run{R"(
ports: {out: X}
traffic: {t: {at: [0s], send: GO, to: X}}
blocks: {X: {states: {idle: {GO: {do: [{send: ASK, to: out}]}}}}}
nodes:
  B:
    spec:
      ports: {in: Y}
      blocks: {Y: {states: {idle: {ASK: {do: [{outcome: done}]}}}}}
      measures: {reach: {from: start, to: ASK}}
links: {L: {connect: {out: B.in}, delay: 5s}}
require: [B.reach.within(1s) >= 0]
run: {warmup: 2s, duration: 10s}
)"};
  CHECK(run["B.reach.within(1s)"] == 0);
}

TEST_CASE("a window in which calls came and none was served is no pass") {
  const std::string spec = R"(
pools: {P: {size: [1, 0], interval: 10s}}
traffic: {c: {at: [1s, 11s], send: GO}}
blocks:
  X: {states: {idle: {GO: {do: [{seize: P, then: [{record: {wait: 0s}}, {release: P}]}, {outcome: done}]}}}}
require: [{each: 10s, that: wait.max < 5s}]
run: {duration: 20s}
)";
  using Verdict = telsim::detail::Assessment::Verdict;
  CHECK(Story{spec}.summary().assess().verdict == Verdict::undecided);
  CHECK(Story{spec, {"traffic.c.at=[1s]"}}.summary().assess().verdict == Verdict::pass);
}
