// Ties, full buffers, piles of saved signals, and calls that can never go on.
#include <telsim/random/stream.hpp>

#include "harness.hpp"

namespace {

std::string stall_details(const TracedRun& run) {
  std::string details;
  for (const telsim::Incident& stall : run.summary().stalls()) {
    details += std::to_string(stall.count) + " " + stall.detail + "; ";
  }
  return details;
}

/// Two calls take two pools in opposite orders, and each holds its first for a second.
const std::string crossing = R"(
params: {size: 1, patience: 1h}
pools: {a: size, b: 1}
traffic:
  east: {at: [0s], send: EAST, to: X}
  west: {at: [0s], send: WEST, to: X}
  other: {every: 1s, send: GO, to: Y}
blocks:
  X:
    timers: {one: 1s}
    states:
      idle:
        EAST: {do: [{seize: a, wait: FIRST}], next: east}
        WEST: {do: [{seize: b, wait: FIRST}], next: west}
      east, west:
        FIRST: {do: [{start: one}]}
        SECOND, LATE: {do: [{release: a}, {release: b}, {outcome: done}], next: idle}
      east:
        one: {do: [{seize: b, wait: SECOND}, {if: patience < 1h, then: [{send: LATE, to: self, after: patience}]}]}
      west: {one: {do: [{seize: a, wait: SECOND}]}}
  Y: {states: {idle: {GO: {do: [{outcome: done}]}}}}
run: {duration: 8s}
)";

}  // namespace

TEST_CASE("calls in a circular wait have stalled, while other traffic flows") {
  const TracedRun run = run_of(crossing);
  CHECK(run["calls.stalled"] == 2);
  CHECK(run["calls.in_progress"] == 0);
  CHECK(run["outcome.done.share"] == 8.0 / 10);
  CHECK(run["a.busy.mean"] == 1);
  CHECK(stall_details(run) ==
        "1 deadlock: it holds a and waits for b; 1 deadlock: it holds b and waits for a; ");
  CHECK(run.summary().stalls().front().first_time == 1);
  CHECK(run.log(Kind::stall) == "one@8000 one@8000");
}

TEST_CASE("a circle that one call can leave is no deadlock") {
  const TracedRun impatient = run_of(crossing, {"patience=1min"});
  CHECK(impatient["calls.stalled"] == 0);
  CHECK(impatient["calls.in_progress"] == 2);
  const std::string repair = GENERATE("for: 1min", "");
  const TracedRun failed =
      run_of(crossing + "failures: {f: {of: a, devices: 1, at: [0s], " + repair + "}}", {"size=2"});
  CHECK(failed["calls.stalled"] == (repair.empty() ? 2 : 0));
}

TEST_CASE("when no event is left, every call in progress has stalled") {
  const TracedRun run = run_of(R"(
processors: {CP: {kind: central, instruction_time: 1ms}}
pools: {shut: 0}
failures: {crash: {of: CP, at: [1s]}}
traffic:
  a: {at: [0s], burst: 2, send: ASK, to: S}
  b: {at: [0s], send: QUEUE, to: X}
  c: {at: [2s], send: QUEUE, to: X}
blocks:
  S: {scope: shared, states: {shut: {ASK: save}}}
  X: {states: {idle: {QUEUE: {do: [{seize: shut, wait: GOT}]}, GOT: {do: [{outcome: done}]}}}}
)");
  CHECK(run["calls.stalled"] == 4);
  CHECK_THAT(stall_details(run), Contains("2 deadlock: it waits for S, which has saved its signal ASK") &&
                                     Contains("1 deadlock: it waits for shut") &&
                                     Contains("1 deadlock: it waits for CP, which has failed"));
}

TEST_CASE("release withdraws a grant, wherever it is") {
  // The second call is granted the desk at 10 ms, and X gives it up before Y has taken the grant.
  const std::string where =
      GENERATE("{processor: none, states: {idle: {ASK: &ask {do: [{seize: desk, wait: GOT}]}, GOT: save}}}",
               "{processor: SLOW, states: {idle: {ASK: {do: [{seize: desk, wait: GOT}, {send: BUSY, to: "
               "Z}]}, GOT: {do: [{outcome: talked}]}}}}");
  const std::string quit = GENERATE("10ms", "11ms");
  CAPTURE(where, quit);
  const TracedRun run = run_of(R"(
processors: {SLOW: {kind: central, instruction_time: 1s}}
pools: {desk: 1}
traffic: {first: {at: [0s], send: HOLD, to: X}, second: {at: [1ms], send: WAIT, to: X}}
blocks:
  X:
    processor: none
    states:
      idle:
        HOLD: {do: [{seize: desk, then: [{send: QUIT, to: self, after: 10ms}]}]}
        WAIT: {do: [{send: ASK, to: Y}, {send: QUIT, to: self, after: )" +
                               quit + R"( - 1ms}]}
        QUIT: {do: [{release: desk}, {outcome: left}]}
        AGAIN: {do: [{outcome: talked}]}
  Z: {processor: SLOW, states: {idle: {BUSY: {cp: 1}}}}
  Y: )" + where + "\n");
  CHECK(run["outcome.left.count"] == 2);
  CHECK(run["calls.in_progress"] == 0);
  CHECK(run["calls.stalled"] == 0);
}

TEST_CASE("a caller who gives up at the instant of the grant does not use the desk") {
  const TracedRun run = run_of(R"(
pools: {desk: 1}
traffic: {callers: {at: [0s, 1s, 2s], send: GO, to: X}}
blocks:
  X:
    timers: {work: 8s, patience: 7s}
    states:
      idle: {GO: {do: [{seize: desk, wait: GOT}, {start: patience}], next: waiting}}
      waiting:
        patience: {do: [{release: desk}, {seize: desk, wait: GOT}]}
        GOT: {do: [{stop: patience}, {start: work}], next: busy}
      busy: {work: {do: [{release: desk}, {outcome: done}], next: idle}}
)");
  CHECK(run.log(Kind::timeout) == "work@8000 patience@8000 work@16000 work@24000");
  CHECK(run["signals.unhandled"] == 0);
}

TEST_CASE("release takes a grant out of the outbox, and keeps one for a second device") {
  const TracedRun run = run_of(one_call + R"(
pools: {P: 2}
blocks:
  X:
    states:
      idle:
        GO: {do: [{seize: P, wait: GONE}, {release: P}, {seize: P, wait: FIRST}]}
        FIRST: {do: [{seize: P, wait: SECOND}, {release: P}]}
        SECOND, GONE: {do: [{release: P}, {outcome: done}]}
)");
  CHECK(run.arrivals("X") == "GO@0 FIRST@0 SECOND@0");
  CHECK(run["calls.finished"] == 1);
}

TEST_CASE("a buffer's capacity holds when jobs come at the instant at which one ends") {
  const int capacity = GENERATE(0, 1, 3);
  const std::string when = GENERATE("0.5ms", "1ms", "2ms");
  CAPTURE(capacity, when);
  const TracedRun run = run_of(R"(
params: {when: 0s, places: 0}
processors: {CP: {kind: central, instruction_time: 1ms, buffers: {LOW: {level: 1}, HIGH: {level: 2, capacity: places}}}}
signals: {URGENT: {buffer: HIGH}}
traffic: {a: {at: [0s], send: WORK, to: A}, b: {at: [when], burst: 10, send: URGENT, to: A}}
blocks: {A: {states: {idle: {"WORK, URGENT": {cp: 1, do: [{outcome: done}]}}}}}
)",
                               {"when=" + when, "places=" + std::to_string(capacity)});
  CHECK(run["CP.dropped"] == 10 - 1 - capacity);
  CHECK(run["CP.HIGH.queue.max"] == capacity);
}

TEST_CASE("no buffer passes its capacity, whatever the ties") {
  telsim::Stream random{13, 0, "ties"};
  for (int trial = 0; trial < 200; ++trial) {
    const auto draw = [&](int low, int high) { return std::to_string(random.uniform_int(low, high)); };
    const std::string capacity = draw(0, 2);
    std::string spec =
        "processors: {CP: {kind: central, instruction_time: 1ms, servers: " + draw(1, 3) + ", buffers: {";
    for (const std::string buffer : {"A", "B", "C"}) {
      spec += buffer + ": {level: " + draw(1, 2) + ", capacity: " + capacity + "}, ";
    }
    spec += "}}}\nsignals: {a: {buffer: A}, b: {buffer: B}, c: {buffer: C}}\ntraffic:\n";
    for (const std::string signal : {"a", "b", "c"}) {
      spec += "  s" + signal + ": {every: 1ms * " + draw(1, 6) + ", burst: " + draw(1, 3) +
              ", send: " + signal + ", to: X}\n";
    }
    spec += "blocks: {X: {states: {idle: {a: {cp: " + draw(0, 3) +
            ", do: [{send: c, to: self}, {send: b, to: self}]}, b: {cp: " + draw(0, 3) +
            ", priority: " + (random.chance(0.5) ? "true" : "false") + "}, c: {cp: " + draw(1, 2) +
            "}}}}}\nrun: {duration: 100ms}";
    INFO(spec);
    const auto summary = support::simulate(telsim::parse_spec(spec));
    for (const std::string buffer : {"A", "B", "C"}) {
      REQUIRE(summary.metric("CP." + buffer + ".queue.max").mean <= std::stod(capacity));
    }
  }
}

TEST_CASE("saved signals take no place in a buffer until their turn") {
  const TracedRun run = run_of(R"(
processors: {CP: {kind: central, instruction_time: 1ms, buffers: {B: {capacity: 2}}}}
traffic:
  ask: {every: 1s, limit: 6, send: ASK, to: S}
  open: {at: [10s], send: OPEN, to: S}
  late: {at: [10.0025s], send: OTHER, to: Y}
blocks:
  S:
    scope: shared
    states:
      shut: {ASK: save, OPEN: {cp: 1, do: [{outcome: done}], next: open}}
      open: {ASK: {cp: 1, do: [{outcome: done}]}}
  Y: {states: {idle: {OTHER: {cp: 1, do: [{outcome: done}]}}}}
)");
  CHECK(run["CP.dropped"] == 0);
  CHECK(run["CP.queue.max"] == 1);
  CHECK(run["outcome.done.count"] == 8);
}

TEST_CASE("a pile of saved signals keeps its order, and each is saved once") {
  // The server takes an A and a B in turn, and saves all else. All the As come first.
  const std::string processor = GENERATE("CP", "none");
  const TracedRun run = run_of(R"(
processors: {CP: {kind: central, instruction_time: 1us}}
call: {number: 0}
traffic: {a: {at: [0s], burst: 200, send: A, to: N}, b: {at: [1s], burst: 200, send: B, to: N}}
blocks:
  N:
    scope: shared
    processor: none
    vars: {count: 0}
    states:
      idle:
        A: {do: [{set: {count: count + 1, call.number: count}}, {send: A, to: S}]}
        B: {do: [{set: {count: count + 1, call.number: count - 200}}, {send: B, to: S}]}
  S:
    scope: shared
    processor: )" + processor + R"(
    vars: {turn: 1}
    timers: {work: 1s}
    states:
      wants_a: {A: {do: [{record: {off: call.number - turn}}, {outcome: done}], next: wants_b}, B: save}
      wants_b: {B: {do: [{record: {off: call.number - turn}}, {outcome: done}, {start: work}], next: busy}, A: save}
      busy: {work: {do: [{set: {turn: turn + 1}}], next: wants_a}, any: save}
)");
  CHECK(run["outcome.done.count"] == 400);
  CHECK(run["off.min"] == 0);
  CHECK(run["off.max"] == 0);
  CHECK(std::ranges::count(run.log(Kind::saved), '@') == 398);
}
