// Individuals of blocks, and signals between calls.
#include "story.hpp"

namespace {

const std::string called_lines = R"(
call: {b: 0, hold: 10s}
blocks:
  X:
    states:
      idle:
        GO: {do: [{send: RING, to: LINE, index: call.b}]}
        BUSY: {do: [{assert: sender.index == call.b}, {outcome: busy}]}
        ANSWER: {do: [{send: END, to: self, after: call.hold}]}
        END: {do: [{send: CLEAR, to: LINE, index: call.b}, {outcome: done}]}
  LINE:
    scope: shared
    count: 100
    states:
      free: {RING: {do: [{send: ANSWER, to: sender}], next: engaged}}
      engaged: {RING: {do: [{send: BUSY, to: sender}]}, CLEAR: {next: free}}
)";

}  // namespace

TEST_CASE("two calls meet on one line, and on no other") {
  const Story run{called_lines +
                  traffic_of({{"0s", "b: 17"}, {"1s", "b: 18"}, {"2s", "b: 17"}, {"12s", "b: 17"}})};
  CHECK(run.ends() == "3:busy@2 1:done@10 2:done@11 4:done@22");
  CHECK(run.receivers("RING") == "LINE[17]@0 LINE[18]@1 LINE[17]@2 LINE[17]@12");
}

TEST_CASE("a block may have a hundred million individuals") {
  const Story run{
      called_lines + traffic_of({{"0s", "b: LINE.count - 1"}, {"1s", "b: 0"}, {"2s", "b: 99999999"}}),
      {"blocks.LINE.count=100000000"}};
  CHECK(run.ends() == "3:busy@2 1:done@10 2:done@11");
}

TEST_CASE("a line that is offered 0.25 erlang is busy for a fifth of its calls", "[long]") {
  const auto summary = ten_runs_of(called_lines + R"yaml(
traffic: {calls: {rate: 25/s, send: GO, set: {b: "uniform_int(0, LINE.count - 1)", hold: exponential(1s)}}}
run: {warmup: 20s, duration: 10min}
)yaml");
  support::check_agrees(summary, "outcome.busy.share", 0.25 / 1.25);
}

TEST_CASE("a chart draws only the individuals that take part") {
  const support::TempFolder folder;
  const std::string path = folder.write("main.yaml", called_lines + traffic_of({{"0s", "b: 17"}}));
  CHECK_THAT(support::telsim_command({"trace", path}).out,
             Contains("LINE[17]") && !Contains("LINE[0]") && !Contains("LINE[16]"));
}

TEST_CASE("init, periodic, variables and timers hold for each shared individual") {
  const Story run{R"(
blocks:
  CELL:
    scope: shared
    count: 3
    vars: {n: 10 * index}
    timers: {wake: (1 + index) * 1s}
    init: [{start: wake}]
    periodic: {SCAN: (3 + index) * 1s}
    states:
      idle:
        wake: {do: [{set: {n: n + 1}}]}
        SCAN: {do: [{record: {n: n}}]}
run: {duration: 7s}
)"};
  CHECK(run.receivers("wake") == "CELL[0]@1 CELL[1]@2 CELL[2]@3");
  CHECK(run.receivers("SCAN") == "CELL[0]@3 CELL[1]@4 CELL[2]@5 CELL[0]@6");
  CHECK(run["n.mean"] == (1 + 11 + 21 + 1) / 4.0);
}

TEST_CASE("signals, timeouts, RP answers and grants reach the leg that they concern") {
  const Story run{R"(
processors: {RP: {kind: regional, delay: 10s}}
pools: {P: 1}
traffic: {calls: {at: [0s], send: GO}}
blocks:
  X:
    states:
      idle:
        GO: {do: [{send: RING, to: LEG, index: all}]}
        OK: {do: [{record: {leg: sender.index + LEG.count}}, {send: ACK, to: sender}, {outcome: done}]}
  LEG:
    count: 3
    timers: {wake: (3 - index) * 1s}
    states:
      idle:
        RING: {do: [{start: wake}]}
        wake: {do: [{rp: TEST, to: RP, answer: TESTED}]}
        TESTED: {do: [{seize: P, wait: GOT}]}
        GOT: {do: [{send: END, to: self, after: 5s}]}
        END: {do: [{release: P}, {send: OK}]}
        ACK: ignore
)"};
  CHECK(run.receivers("RING") == "LEG[0]@0 LEG[1]@0 LEG[2]@0");
  CHECK(run.receivers("wake") == "LEG[2]@1 LEG[1]@2 LEG[0]@3");
  CHECK(run.receivers("TESTED") == "LEG[2]@11 LEG[1]@12 LEG[0]@13");
  CHECK(run.receivers("GOT") == "LEG[2]@11 LEG[1]@16 LEG[0]@21");
  CHECK(run.receivers("ACK") == "LEG[2]@16 LEG[1]@21 LEG[0]@26");
  CHECK(run["leg.mean"] == 4);
  CHECK(run.ends() == "1:done@26");
}

TEST_CASE("each call has legs of its own, and stalls if one is left outside its initial state") {
  const Story run{R"(
traffic: {calls: {at: [0s, 1s], send: RING, to: LEG, index: all}}
blocks:
  LEG:
    count: 3
    states:
      idle: {RING: {do: [{send: END, to: self, after: 5s}], next: ringing}}
      ringing:
        END:
          - {when: call.id == 2 and index == 2}
          - {do: [{outcome: done}], next: idle}
)"};
  CHECK(run["signals.unhandled"] == 0);
  CHECK(run.ends() == "1:done@5");
  CHECK(run["calls.stalled"] == 1);
}

TEST_CASE("individuals run side by side on several servers, but each runs one transition at a time") {
  const Story run{R"(
processors: {CP: {kind: central, servers: 3}}
call: {b: 0}
traffic:
  a: {at: [0s, 0s], send: GO, to: LINE, index: 0}
  b: {at: [0.5s], send: GO, to: LINE, index: 1}
blocks: {LINE: {scope: shared, count: 2, states: {idle: {GO: {cp: 1s, do: [{outcome: done}]}}}}}
)"};
  CHECK(run.ends() == "1:done@1 3:done@1.5 2:done@2");
}

TEST_CASE("each member of a population calls from its own line, and spawn picks an individual") {
  const Story run{R"(
signals: {GO: {fields: {from: 0}}}
call: {a: 0}
traffic:
  people: {sources: LINE.count, idle: (3 + 2 * index) * 1s, send: GO, to: LINE, index: index, set: {a: index}, with: {from: index}}
blocks:
  LINE:
    scope: shared
    count: 2
    states:
      idle:
        GO: {do: [{assert: call.a == index and signal.from == index}, {spawn: BACK, to: LINE, index: 1 - index, after: 0.5s}, {outcome: done}]}
        BACK: {do: [{outcome: done}]}
run: {duration: 7s}
)"};
  CHECK(run.receivers("GO") == "LINE[0]@3 LINE[1]@5 LINE[0]@6");
  CHECK(run.receivers("BACK") == "LINE[1]@3.5 LINE[0]@5.5 LINE[1]@6.5");
}

TEST_CASE("a shared block's timer reaches a call by its number, unless that call has ended") {
  // Each caller is warned 5 s after its claim. Call 2 has ended by then, and call 3 has come in its place.
  const Story run{"call: {hold: 0s}\n" +
                  traffic_of({{"0s", "hold: 6s"}, {"10s", "hold: 1s"}, {"12s", "hold: 20s", "OTHER"}}) + R"(
blocks:
  X:
    timers: {clear: call.hold}
    states:
      idle:
        GO: {do: [{send: CLAIM}, {start: clear}]}
        OTHER: {do: [{start: clear}]}
        clear: {do: [{outcome: done}]}
        WARN: {do: [{record: {id: call.id}}, {outcome: warned}]}
  LINE:
    scope: shared
    vars: {owner: 0}
    timers: {limit: 5s}
    states:
      idle:
        CLAIM: {do: [{set: {owner: call.id}}, {start: limit}]}
        limit: {do: [{send: WARN, to: X, call: owner, after: 2s}]}
)"};
  // The warning keeps call 1 going from 6 s until it arrives.
  CHECK(run.ends() == "1:warned@7 2:done@11 3:done@32");
  CHECK(run["id.mean"] == 1);
  CHECK(run["signals.late"] == 1);
}

TEST_CASE("a signal for another call reaches that call's leg, and does not keep the sender going") {
  const Story run{"call: {tag: 0}\n" + traffic_of({{"0s", "tag: 7"}, {"1s", "tag: 8", "TELL"}}) + R"(
blocks:
  X:
    states:
      idle:
        GO: {do: [{send: END, to: self, after: 9s}]}
        END: {do: [{outcome: done}]}
        TELL: {do: [{send: NEWS, to: LEG, index: 1, call: call.id - 1, after: 2s}, {outcome: told}]}
  LEG: {count: 2, states: {idle: {NEWS: {do: [{record: {tag: call.tag}}]}}}}
)"};
  CHECK(run.ends() == "2:told@1 1:done@9");
  CHECK(run.receivers("NEWS") == "LEG[1]@3");
  CHECK(run["tag.mean"] == 7);
  CHECK(run["signals.late"] == 0);
}

TEST_CASE("nodes of one spec may have different counts of individuals") {
  // A call rings the 2 legs and cells of the first node, and then the 5 of the second.
  const Story run{R"(
nodes:
  N:
    count: 2
    params: {n: 2 + 3 * index}
    spec:
      params: {n: 1}
      ports: {mate: X}
      traffic: {calls: {at: [0s, 10s], start: (n - 2) * 1h, stop: 1min, send: GO, to: X}}
      blocks:
        X:
          states:
            idle:
              GO: {do: [{send: RING, to: LEG, index: all}, {if: n == 2, then: [{send: GO, to: mate}]}, {outcome: done}]}
        LEG:
          count: n
          vars: {own: 10 + index}
          states:
            idle:
              RING: {do: [{set: {own: own + 1}}, {send: END, to: self, after: 3s}]}
              END: {do: [{record: {own: own}}, {send: PAGE, to: CELL, index: index}]}
        CELL:
          scope: shared
          count: n
          vars: {seen: 0}
          states: {idle: {PAGE: {do: [{set: {seen: seen + 1}}, {record: {seen: seen, cells: CELL.count}}]}}}
links: {L: {connect: {"N[0].mate": "N[1].mate"}, delay: 1s}}
)"};
  CHECK(run.ends() == "1:done@4 2:done@14");
  CHECK(run["N[0].own.count"] == 4);
  CHECK(run["N[0].own.mean"] == 11.5);
  CHECK(run["N[1].own.count"] == 10);
  CHECK(run["N[1].own.mean"] == 13);
  CHECK(run["N.seen.mean"] == Approx(1.5));
  CHECK(run["N[1].cells.mean"] == 5);
}
