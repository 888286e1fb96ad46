// Named values, tables by name, and results by class.
#include <array>

#include "story.hpp"

namespace {

const std::string three_classes = "enums: {class: [voice, data, video]}\n";

}  // namespace

TEST_CASE("a named value passes through parameters, variables, fields and settings") {
  const std::string spec = three_classes + R"(
params: {usual: data, need: {video: 6, voice: 1, data: 2}}
signals: {ASK: {fields: {wanted: voice}}}
call: {class: voice}
traffic: {calls: {at: [0s], send: GO, set: {class: usual}}}
blocks:
  X: {states: {idle: {GO: {do: [{send: ASK, with: {wanted: call.class}}]}}}}
  Y:
    vars: {last: voice}
    states:
      idle:
        ASK:
          do:
            - record: {before: need(last)}
            - set: {last: signal.wanted}
            - record: {after: need(last)}
            - {if: last != video, then: [{outcome: narrow}], else: [{outcome: wide}]}
)";
  const Story plain{spec};
  CHECK(plain["before.mean"] == 1);
  CHECK(plain["after.mean"] == 2);
  CHECK(plain.ends() == "1:narrow@0");
  const Story changed{spec, {"usual=video", "need.video=8"}};
  CHECK(changed["after.mean"] == 8);
  CHECK(changed.ends() == "1:wide@0");
}

TEST_CASE("two enums may have a value of the same name") {
  const Story run{
      "enums: {rank: [low, high], load: [high, low]}\ncall: {rank: high, load: load.high}\n" +
          call_doing("{record: {n: 'if(call.rank == high, 1, 0) + if(call.load == low, 10, 0)'}}"),
      {"call.rank=rank.high"}};
  CHECK(run["n.mean"] == 1);
}

TEST_CASE("call records give named values, and traces and reports show them") {
  const std::string spec = three_classes + R"(
call: {class: voice}
traffic: {calls: {file: calls.csv, send: GO}}
blocks: {X: {states: {idle: {GO: {do: [{outcome: done}]}}}}}
run: {by: call.class}
)";
  const std::string rows = "time,class\n1,video\n2,Data\n3,VIDEO\n4,\n";
  const Story run{spec, {}, {{"calls.csv", rows}}};
  CHECK(run["calls[voice].started"] == 1);
  CHECK(run["calls[data].started"] == 1);
  CHECK(run["calls[video].started"] == 2);
  CHECK_THROWS_WITH(Story(spec, {}, {{"calls.csv", "time,class\n1,fax\n"}}), Contains("fax"));

  const support::TempFolder folder;
  folder.write("calls.csv", rows);
  const std::string path = folder.write("main.yaml", spec);
  CHECK_THAT(support::telsim_command({"run", path}).out, Contains("video"));
  CHECK_THAT(support::telsim_command({"trace", path, "--all", "--call", "1"}).out, Contains("video"));
}

TEST_CASE("a scenario decides a named value") {
  const support::TempFolder folder;
  const auto status_if = [&](const std::string& value) {
    const std::string spec = three_classes + R"(
params: {mix: {voice: 1, data: 1, video: 1}}
call: {class: pick(mix)}
traffic: {calls: {rate: 1/s, send: GO}}
blocks: {X: {states: {idle: {GO: {do: [{if: call.class == video, then: [{outcome: wide}], else: [{outcome: narrow}]}]}}}}}
scenarios: {wide: {outcome: wide, decide: {call.class: )" +
                             value + "}}}\n";
    return support::telsim_command({"verify", folder.write("main.yaml", spec)}).status;
  };
  CHECK(status_if("video") == 0);
  CHECK(status_if("data") == 1);
}

TEST_CASE("pick draws a key or an index by its weight, and never one without weight") {
  const Story run{three_classes + R"(
params: {mix: {video: 1, voice: 3, data: 0}, weights: [0, 1, 0, 4, 0]}
call: {class: pick(mix)}
traffic: {calls: {at: [0s], burst: 4000, send: GO}}
blocks: {X: {states: {idle: {GO: {do: [{record: {i: pick(weights)}}, {outcome: done}]}}}}}
run: {by: call.class}
)"};
  // Four standard deviations. The index is 1 or 3, with a mean of 2.6 and a deviation of 0.8.
  CHECK(run["calls[video].started"] == Approx(1000).margin(4 * std::sqrt(4000 * 0.25 * 0.75)));
  CHECK(run["calls[data].started"] == 0);
  CHECK(run["i.mean"] == Approx(2.6).margin(4 * 0.8 / std::sqrt(4000)));
  CHECK(run["i.min"] == 1);
  CHECK(run["i.max"] == 3);
}

TEST_CASE("a class counts as it is when the figure is taken") {
  // All three start as voice. Call 2 turns to video after its setup; call 3 does so too, and then stalls.
  const Story run{
      three_classes + "call: {class: voice, later: voice, setup: 1s, ends: true}\n" +
      traffic_of({{"0s"}, {"1s", "later: video, setup: 3s"}, {"2s", "later: video, ends: false"}}) +
      R"(
blocks:
  X:
    states:
      idle:
        GO: {do: [{send: UP, to: self, after: call.setup}]}
        UP: {do: [{set: {call.class: call.later}}, {send: DOWN, to: self, after: 10s}]}
        DOWN: {do: [{if: call.ends, then: [{outcome: done}]}]}
measures: {setup: {from: GO, to: UP}, stay: {from: start, to: end}}
run: {by: call.class}
)"};
  CHECK(run["calls[voice].started"] == 3);
  CHECK(run["calls[video].started"] == 0);
  CHECK(run["setup[voice].mean"] == Approx(5.0 / 3));
  CHECK(run["setup[voice].p95"] == Approx(3).epsilon(0.008));
  CHECK(run["setup[video].count"] == 0);
  CHECK(run["stay[voice].mean"] == 11);
  CHECK(run["stay[video].mean"] == 13);
  CHECK(run["calls[video].stalled"] == 1);
  CHECK(run["outcome.done[voice].share"] == 1);
  CHECK(run["outcome.done[video].share"] == 0.5);
  CHECK(std::isnan(run["outcome.done[data].share"]));
}

TEST_CASE("a boolean divides the results too, after the warm-up and for spawned calls") {
  const Story run{R"(
call: {again: false}
traffic: {calls: {at: [1s, 4s, 8s], send: GO}}
blocks:
  X: {states: {idle: {GO: {do: [{outcome: done}, {if: not call.again, then: [{spawn: GO, to: X, after: 3s, set: {again: true}}]}]}}}}
run: {by: call.again, warmup: 2s, duration: 8s}
)"};
  // Between 2 s and 10 s: first attempts at 4 s and 8 s, and second ones at 4 s and 7 s.
  CHECK(run["calls[false].started"] == 2);
  CHECK(run["calls[true].started"] == 2);
  CHECK(run["outcome.done[true].rate"] == 0.25);
}

TEST_CASE("classes that need 1, 2 and 6 channels are blocked as Kaufman and Roberts say", "[long]") {
  const std::array need{1, 2, 6};
  const std::array erlangs{8.0, 3.0, 1.0};
  constexpr int channels = 20;
  std::array<double, channels + 1> weight{1};
  double total = 1;
  for (int busy = 1; busy <= channels; ++busy) {
    for (std::size_t k = 0; k < need.size(); ++k) {
      weight[busy] += busy >= need[k] ? erlangs[k] * need[k] * weight[busy - need[k]] / busy : 0;
    }
    total += weight[busy];
  }
  const auto summary = ten_runs_of(three_classes + R"(
params: {need: {voice: 1, data: 2, video: 6}, mix: {voice: 8, data: 3, video: 1}}
call: {class: pick(mix)}
pools: {link: 20}
traffic: {calls: {rate: 12/s, send: GO}}
blocks:
  X:
    timers: {clear: exponential(1s)}
    states:
      idle:
        GO: {do: [{seize: link, devices: need(call.class), then: [{start: clear}], else: [{outcome: blocked}]}]}
        clear: {do: [{release: link}, {outcome: done}]}
run: {by: call.class, warmup: 20s, duration: 1h}
)");
  const std::array<std::string, 3> names{"voice", "data", "video"};
  for (std::size_t k = 0; k < need.size(); ++k) {
    double blocked = 0;
    for (int busy = channels - need[k] + 1; busy <= channels; ++busy) {
      blocked += weight[busy] / total;
    }
    support::check_agrees(summary, "outcome.blocked[" + names[k] + "].share", blocked, 0.05);
  }
}

TEST_CASE("each node picks from its own table, and an array of nodes has results by class") {
  // The two calls of N[0] are voice and take 1 s each, in turn. Those of N[1] are video and take 2 s.
  const Story run{three_classes + R"(
nodes:
  N:
    count: 2
    params: {mix: {voice: 1 - index, data: 0, video: index}}
    spec:
      params: {mix: {voice: 1, data: 1, video: 1}, hold: {voice: 1s, data: 9s, video: 2s}}
      call: {class: pick(mix)}
      pools: {P: 1}
      traffic: {calls: {at: [0s], burst: 2, send: GO, to: X}}
      blocks:
        X:
          states:
            idle:
              GO: {do: [{seize: P, wait: GOT}]}
              GOT: {do: [{send: END, to: self, after: hold(call.class)}]}
              END: {do: [{release: P}, {outcome: done}]}
      measures: {stay: {from: GO, to: END}}
run: {by: call.class}
)"};
  CHECK(run["N.stay[voice].mean"] == Approx(1.5));
  CHECK(run["N.stay[video].mean"] == Approx(3));
  CHECK(run["N.P.wait[video].mean"] == Approx(1));
}
