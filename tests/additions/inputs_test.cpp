// Measured and bursty input, functions, and ordered links.
#include "story.hpp"

namespace {

/// 4000 observations of x.
Story draws_of(const std::string& params, const std::string& draw,
               const std::vector<std::string>& settings = {}) {
  return Story{"params: {" + params + "}\n" + call_doing("{record: {x: '" + draw + "'}}"), [&] {
                 std::vector<std::string> all = settings;
                 all.emplace_back("traffic.c0.burst=4000");
                 return all;
               }()};
}

/// Four standard deviations of a share among those observations.
Approx share_near(double share) {
  return Approx(share).margin(4 * std::sqrt(share * (1 - share) / 4000));
}

const std::string counting_calls =
    "blocks: {X: {states: {idle: {GO: {do: [{record: {at: now}}, {outcome: done}]}}}}}\n";

}  // namespace

TEST_CASE("empirical draws each element equally often") {
  const Story run =
      draws_of("t: [7s, 1s, 2s, 2s]", "empirical(t)", {"--metric=x.within(1s)", "--metric=x.within(6s)"});
  CHECK(run["x.min"] == 1);
  CHECK(run["x.max"] == 7);
  CHECK(run["x.within(1s)"] == share_near(0.25));
  CHECK(run["x.within(6s)"] == share_near(0.75));
}

TEST_CASE("histogram draws a bin by its weight, whatever its width, and is uniform within it") {
  const Story run = draws_of(
      "edges: [1s, 2s, 4s, 12s], weights: [3, 0, 1]", "histogram(edges, weights)",
      {"--metric=x.within(1.5s)", "--metric=x.within(2s)", "--metric=x.within(4s)", "--metric=x.within(6s)"});
  CHECK(run["x.min"] >= 1);
  CHECK(run["x.max"] <= 12);
  CHECK(run["x.within(1.5s)"] == share_near(0.375));
  CHECK(run["x.within(2s)"] == share_near(0.75));
  CHECK(run["x.within(4s)"] == run["x.within(2s)"]);
  CHECK(run["x.within(6s)"] == share_near(0.75 + 0.25 / 4));
}

TEST_CASE("a table comes from a column, in the unit of its heading") {
  const Story run{
      "params: {work: {file: f.csv, column: cpu (ms)}, size: {file: f.csv, column: bytes}}\n" +
          call_doing("{record: {work: work(1), size: size(2), counts: 10 * work.count + size.count}}"),
      {},
      {{"f.csv", "bytes;cpu (ms)\n10;1,5\n20;2,25\n30;\n"}}};
  CHECK(run["work.mean"] == Approx(0.00225));
  CHECK(run["size.mean"] == 30);
  CHECK(run["counts.mean"] == 23);
}

TEST_CASE("exp, log, sqrt and pow give the same before the run and in it") {
  for (const std::string two : {"2", "(2 + now / 1s)"}) {
    const Story run{call_doing("{record: {a: 'exp(" + two + ")', b: 'log(" + two + ")', c: 'sqrt(" + two +
                               ")', d: 'pow(" + two + ", -3)', e: 'pow(-3, " + two + ")'}}")};
    CHECK(run["a.mean"] == Approx(7.3890561));
    CHECK(run["b.mean"] == Approx(0.69314718));
    CHECK(run["c.mean"] == Approx(1.41421356));
    CHECK(run["d.mean"] == 0.125);
    CHECK(run["e.mean"] == 9);
  }
}

TEST_CASE("if works out one branch only") {
  const Story run{"params: {zero: 0, t: [5], safe: 'if(zero > 0, 1 / zero, 3)'}\ncall: {n: 0}\n" +
                  call_doing("{record: {a: safe, b: 'if(call.n == 0, 4s, 1s / call.n)', "
                             "c: 'if(zero + 1 < t.count, t(zero + 1), 6)'}}")};
  CHECK(run["a.mean"] == 3);
  CHECK(run["b.mean"] == 4);
  CHECK(run["c.mean"] == 6);
}

TEST_CASE("each rate of a profile lasts its stay") {
  // Calls come from 3 s to 4 s and, if it repeats, from 6 s to 7 s too.
  const std::string spec = counting_calls + R"(
traffic: {calls: {profile: {rates: [0/s, 1000/s], stay: [2s, 1s]}, start: 1s, send: GO}}
run: {duration: 8s}
)";
  const Story once{spec};
  CHECK(once["calls.started"] == Approx(1000).margin(4 * std::sqrt(1000)));
  CHECK(once["at.min"] >= 3);
  CHECK(once["at.max"] <= 4);
  const Story again{spec, {"traffic.calls.profile.repeat=true"}};
  CHECK(again["calls.started"] == Approx(2000).margin(4 * std::sqrt(2000)));
  CHECK(again["at.max"] == Approx(7).margin(0.02));
}

TEST_CASE("exponential stays make an MMPP", "[long]") {
  // One circuit, with holding times of 1 s, gets 4 calls a second while on. On lasts 1 s and off 2 s, so it
  // is on for a third of the time. With x and y the chances of busy and on, and of busy and off, 1.5 y = x
  // and 2 x = 4 (1/3 - x) + 0.5 y. So x = 4/17, and a call finds the circuit busy with a chance of 3 x.
  const auto summary = ten_runs_of(R"(
pools: {P: 1}
traffic: {calls: {profile: {rates: [4/s, 0/s], stay: [exponential(1s), exponential(2s)], repeat: true}, send: GO}}
blocks:
  X:
    timers: {clear: exponential(1s)}
    states:
      idle:
        GO: {do: [{outcome: done}, {seize: P, then: [{start: clear}]}]}
        clear: {do: [{release: P}]}
run: {warmup: 1min, duration: 5h}
)");
  support::check_agrees(summary, "outcome.done.rate", 4.0 / 3);
  support::check_agrees(summary, "P.blocking", 12.0 / 17, 0.005);
}

TEST_CASE("on an ordered link no message overtakes another") {
  const std::string spec = R"yaml(
nodes:
  A:
    spec:
      ports: {out: X}
      traffic: {calls: {every: 1s, limit: 200, send: GO, to: X}}
      blocks: {X: {states: {idle: {GO: {do: [{send: IAM, to: out}]}}}}}
  B:
    spec:
      ports: {in: Y}
      blocks:
        Y:
          scope: shared
          vars: {last: 0}
          states: {idle: {IAM: {do: [{record: {step: call.id - last}}, {set: {last: call.id}}, {outcome: done}]}}}
params: {delays: [0.5s, 2s]}
links: {L: {connect: {A.out: B.in}, delay: empirical(delays), ordered: true}}
measures: {transit: {from: A.GO, to: B.IAM}}
)yaml";
  const Story ordered{spec};
  CHECK(ordered["B.step.min"] == 1);
  CHECK(ordered["B.step.max"] == 1);
  // Half the messages take 2 s, a quarter 1 s behind one of those, and the rest 0.5 s. The variance is 0.42,
  // and that of neighbours together adds 0.16, so the margin is over three deviations of the mean.
  CHECK(ordered["transit.mean"] == Approx(1.375).margin(0.18));
  CHECK(ordered["transit.max"] == 2);
  CHECK(ordered["L.delay.mean"] == Approx(ordered["transit.mean"]));
  CHECK(Story{spec, {"links.L.ordered=false"}}["B.step.min"] < 0);
}

TEST_CASE("a message that a failure has lost holds up no other on an ordered link") {
  // The first message would take 100 s, but is lost. The link is empty when the second is sent at 3 s.
  const Story run{R"yaml(
nodes:
  A:
    spec:
      ports: {out: X}
      traffic: {calls: {at: [0s, 3s], send: GO, to: X}}
      blocks: {X: {states: {idle: {GO: {do: [{send: IAM, to: out}, {outcome: sent}]}}}}}
  B: {spec: {ports: {in: Y}, blocks: {Y: {states: {idle: {IAM: ignore}}}}}}
links: {L: {connect: {A.out: B.in}, delay: "if(now < 1s, 100s, 1s)", ordered: true}}
failures: {cut: {of: L, at: [0.5s], for: 1s}}
)yaml"};
  CHECK(run["L.lost"] == 1);
  CHECK(run.calls("IAM") == "2@4");
}

TEST_CASE("a repeating profile with stays and no rate above 0 ends the run") {
  const Story run{R"(
traffic: {t: {profile: {rates: [0/s], stay: 1ms, repeat: true}, limit: 1, send: GO}}
blocks: {X: {states: {idle: {GO: {do: [{outcome: done}]}}}}}
)"};
  CHECK(run["calls.started"] == 0);
}
