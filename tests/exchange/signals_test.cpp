// What happens to a signal. The expected times are worked out by hand from the rules of the language.
#include "harness.hpp"

TEST_CASE("a transition takes its cost first, then acts, then changes state") {
  const TracedRun run = run_of(one_call + R"(
blocks:
  X:
    states:
      idle: {GO: {cp: 3, do: [{send: A, to: LOG}, {send: B, to: LOG, after: 2ms}, {send: END}], next: busy}}
      busy: {END: {cp: 4, do: [{outcome: done}], next: idle}}
)" + log_block);
  CHECK(run.arrivals("LOG") == "A@3 B@5");
  CHECK(run.log(Kind::cp_job) == "GO@0 END@3");
  CHECK(run.log(Kind::cp_answer) == "GO@3 END@7");
  CHECK(run.log(Kind::state) == "busy@3 idle@7");
  CHECK(run["signals.count"] == 4);
  CHECK(run["CP.jobs"] == 2);
}

TEST_CASE("the look-up goes by state and signal, any and signal, state and any, any and any") {
  const auto taken = [](int first_to_hold) {
    return run_of(one_call + R"(
params: {n: 0}
blocks:
  X:
    states:
      any:
        any: {when: n <= 4, do: [{outcome: fourth}]}
        GO: {when: n <= 2, do: [{outcome: second}]}
      idle:
        any: {when: n <= 3, do: [{outcome: third}]}
        GO: [{when: n == 0, do: [{outcome: zeroth}]}, {when: n <= 1, do: [{outcome: first}]}]
)",
                  {"n=" + std::to_string(first_to_hold)});
  };
  const std::vector<std::string> order{"zeroth", "first", "second", "third", "fourth"};
  for (int i = 0; i < 5; ++i) {
    CHECK(taken(i).log(Kind::outcome) == order[i] + "@0");
  }
  CHECK(taken(5)["signals.unhandled"] == 1);
}

TEST_CASE("the transition is chosen when the job starts, and a next action overrides the transition's") {
  const TracedRun run = run_of(one_call + R"(
blocks:
  X:
    states:
      idle: {GO: {do: [{send: A}, {send: B}], next: one}}
      one: {A: {cp: 1, do: [{next: three}], next: two}, B: {do: [{outcome: early}]}}
      two: {}
      three: {B: {do: [{outcome: late}], next: idle}}
)");
  CHECK(run.log(Kind::call_end) == "late@1");
}

TEST_CASE("an unhandled signal costs nothing, and is counted and reported") {
  const TracedRun run = run_of(one_call + R"(
blocks:
  X: {states: {idle: {GO: {cp: 1, do: [{send: STRAY, to: X}, {send: QUIET}, {outcome: done}]}, QUIET: ignore}}}
)");
  CHECK(run["signals.unhandled"] == 1);
  CHECK(run["CP.jobs"] == 1);
  CHECK(run.log(Kind::call_end) == "done@1");
  REQUIRE(run.summary().unhandled().size() == 1);
  CHECK(run.summary().unhandled()[0].signal == "STRAY");
  CHECK(run.summary().unhandled()[0].state == "idle");
}

TEST_CASE("buffers are served in order, and the processor sees what the last job has just sent") {
  const TracedRun run = run_of(one_call + R"(
signals: {HIGH: {buffer: JBA}, LOW: {buffer: JBC}, LOWEST: {buffer: JBD}}
blocks:
  X: {states: {idle: {GO: {cp: 1, do: [{send: LOWEST}, {send: LOW}, {send: ONE}, {send: TWO}, {outcome: done}]}}}}
  Y:
    states:
      idle: {ONE: {cp: 1, do: [{send: HIGH}]}, "TWO, HIGH, LOW, LOWEST": {cp: 1}}
)");
  CHECK(run.log(Kind::cp_job) == "GO@0 ONE@1 HIGH@2 TWO@3 LOW@4 LOWEST@5");
  CHECK(run["CP.JBD.wait.mean"] == Approx(0.004));
  CHECK(run["CP.queue.max"] == 3);
  CHECK(run["CP.queue.mean"] == Approx((2 + 3 + 4) / 6.0));
}

namespace {

const std::string levels = R"(
params: {urgent_at: 2ms, room: 9}
processors:
  CP:
    kind: central
    instruction_time: 1ms
    buffers: {TOP: {level: 3}, MID: {level: 2}, BASE: {level: 1, capacity: room}}
    default_buffer: BASE
signals: {URGENT: {buffer: TOP}, MIDDLE: {buffer: MID}}
traffic:
  slow: {at: [0s], send: SLOW}
  second: {at: [3.5ms], send: SECOND}
  middle: {at: [1ms], send: MIDDLE}
  urgent: {at: [urgent_at], send: URGENT}
blocks:
  X: {states: {idle: {"SLOW, SECOND, MIDDLE, URGENT": {cp: 4, do: [{outcome: done}]}}}}
)";

}  // namespace

TEST_CASE("interrupts nest, and an interrupted job resumes ahead of its level") {
  const TracedRun run = run_of(levels);
  CHECK(run.log(Kind::cp_answer) == "URGENT@6 MIDDLE@9 SLOW@12 SECOND@16");
  CHECK(run.log(Kind::interrupted) == "SLOW@1 MIDDLE@2");
  CHECK(run["CP.utilization"] == Approx(1));
  CHECK(run["CP.BASE.wait.mean"] == Approx(0.0085 / 2));
}

TEST_CASE("an interrupted job takes no place in its buffer") {
  CHECK(run_of(levels, {"room=1"})["CP.dropped"] == 0);
  const TracedRun full = run_of(levels, {"room=0"});
  CHECK(full.log(Kind::cp_answer) == "URGENT@6 MIDDLE@9 SLOW@12");
  CHECK(full["CP.BASE.dropped"] == 1);
  CHECK(full["calls.stalled"] == 1);
}

TEST_CASE("an interrupt at the instant when a job ends does not hold that job up") {
  const TracedRun run = run_of(levels, {"urgent_at=5ms"});
  CHECK(run.log(Kind::cp_answer) == "MIDDLE@5 URGENT@9 SLOW@12 SECOND@16");
}

TEST_CASE("an instance runs one transition at a time on several servers, and keeps the order") {
  const TracedRun run = run_of(one_call + R"(
blocks:
  X: {states: {idle: {GO: {do: [{send: A}, {send: B}, {send: C}, {send: OTHER}, {outcome: done}]}}}}
  Y: {states: {idle: {A: {cp: 5}, "B, C": {cp: 1}}}}
  Z: {states: {idle: {OTHER: {cp: 2}}}}
)",
                               {"processors.CP.servers=2"});
  CHECK(run.log(Kind::cp_job) == "GO@0 A@0 OTHER@0 B@5 C@6");
  CHECK(run["CP.utilization"] == Approx(9.0 / 14));
}

TEST_CASE("hardware takes its delay for each transition without queueing, and ignores cp") {
  const TracedRun run = run_of(R"(
processors: {HW: {kind: hardware, delay: 2ms}}
traffic: {calls: {at: [0s, 0s], send: GO}}
blocks:
  X: {processor: HW, states: {idle: {GO: {cp: 99, do: [{send: A}, {send: A}, {outcome: done}]}, A: {}}}}
)");
  CHECK(run.log(Kind::cp_answer) == "GO@2 GO@2 A@4 A@4 A@6 A@6");
}

TEST_CASE("a regional job queues for servers, waits for the scan, and answers with its processor as sender") {
  const std::string spec = R"(
processors: {RP: {kind: regional, delay: 3ms}}
traffic: {calls: {at: [1ms, 2ms], send: GO}}
blocks:
  X:
    states:
      idle:
        GO: {do: [{rp: TEST, to: RP, answer: OK}]}
        OK: {when: sender == RP, do: [{outcome: done}]}
)";
  CHECK(run_of(spec).log(Kind::call_end) == "done@4 done@5");
  CHECK(std::isnan(run_of(spec)["RP.utilization"]));
  CHECK(run_of(spec, {"processors.RP.servers=1"}).log(Kind::call_end) == "done@4 done@7");
  const TracedRun scanned = run_of(spec, {"processors.RP.scan=5ms", "processors.RP.servers=1"});
  CHECK(scanned.log(Kind::call_end) == "done@8 done@11");
  CHECK(scanned["RP.wait.mean"] == Approx(0.005));
}

TEST_CASE("a regional job without an answer keeps its call under way") {
  const TracedRun run = run_of(R"(
processors: {RP: {kind: regional, delay: 3ms}}
traffic: {calls: {at: [0s], send: GO}}
blocks: {X: {states: {idle: {GO: {do: [{rp: TONE}, {outcome: done}]}}}}}
)");
  CHECK(run.log(Kind::call_end) == "done@3");
  CHECK(run["signals.count"] == 1);
}

TEST_CASE("saved signals come back in order, ahead of newer ones, however often they are saved") {
  const std::string spec = one_call + R"(
blocks:
  X:
    states:
      idle: {GO: {do: [{send: A}, {send: B}, {send: STEP}, {send: STEP}, {send: C}], next: one}}
      one: {STEP: {cp: 1, next: two}, any: save}
      two: {STEP: {cp: 1, next: open}, any: save}
      open:
        A: {do: [{send: A, to: LOG}]}
        B: {do: [{send: B, to: LOG}]}
        C: {do: [{send: C, to: LOG}, {outcome: done}], next: idle}
)" + log_block;
  CHECK(run_of(spec).arrivals("LOG") == "A@2 B@2 C@2");
  CHECK(run_of(spec).log(Kind::saved) == "A@0 B@0");
  CHECK(run_of(spec, {"blocks.X.processor=none"}).arrivals("LOG") == "A@0 B@0 C@0");
}

TEST_CASE("stopping or restarting a timer removes its timeout, also from among the saved") {
  const auto timeouts_taken = [](const std::string& action) {
    return run_of(one_call + R"(
blocks:
  X:
    timers: {T: 1ms}
    states:
      idle: {GO: {do: [{start: T}, {send: OPEN, after: 5ms}], next: closed}}
      closed: {T: save, OPEN: {do: [)" +
                  action + R"(, {outcome: done}], next: idle}}
      any: {T: {do: [{send: GOT, to: LOG}]}}
)" + log_block)
        .arrivals("LOG");
  };
  CHECK(timeouts_taken("{outcome: kept}") == "GOT@5");
  CHECK(timeouts_taken("{stop: T}").empty());
  CHECK(timeouts_taken("{start: T, after: 3ms}") == "GOT@8");
  CHECK(timeouts_taken("{start: T}, {stop: T}, {stop: T}").empty());
}

TEST_CASE("what is due at one instant happens in the order in which it was scheduled") {
  const TracedRun run = run_of(R"(
processors: {RP: {kind: regional, delay: 50us}}
traffic: {calls: {at: [0s], send: GO}}
blocks:
  X:
    timers: {T: 0.00005s}
    states:
      idle:
        GO: {do: [{rp: J, answer: A}, {start: T}, {send: B, after: 0.05ms}, {outcome: done}]}
        A: {do: [{send: C}]}
        T, B, C: ignore
run: {duration: 50us}
)");
  CHECK(run.arrivals("X") == "GO@0 A@0.05 T@0.05 B@0.05 C@0.05");
  CHECK(run["calls.finished"] == 1);
}

TEST_CASE("signals carry fields, with their defaults, and replies go to the sender") {
  const TracedRun run = run_of(R"(
signals: {ASK: {fields: {n: 7, wait: 2ms}}}
call: {total: 1}
traffic: {calls: {at: [0s], send: GO, set: {total: 100}}}
blocks:
  X:
    states:
      idle:
        GO: {do: [{send: ASK}, {send: ASK, with: {n: 30, wait: 1ms}}]}
        TOLD: {when: sender != X, do: [{record: {total: call.total}}, {outcome: done}]}
  Y:
    vars: {twice: 0}
    states:
      idle:
        ASK: {do: [{set: {twice: 2 * signal.n, call.total: call.total + twice}}, {send: TOLD, to: sender, after: signal.wait}]}
)");
  CHECK(run.arrivals("X") == "GO@0 TOLD@1 TOLD@2");
  CHECK(run["total.mean"] == 174);
}

TEST_CASE("a shared block has one instance, runs init at time 0, and its timers carry no call") {
  const TracedRun run = run_of(R"(
traffic: {calls: {at: [0s, 1ms, 5ms], send: GO}}
blocks:
  GATE:
    scope: shared
    vars: {count: 0}
    timers: {open_up: 3ms}
    init: [{set: {count: 10}}, {start: open_up}]
    states:
      closed: {GO: save, open_up: {next: open}}
      open: {GO: {do: [{set: {count: count + 1}}, {record: {count: count}}, {outcome: done}]}}
)");
  CHECK(run.log(Kind::call_end) == "done@3 done@3 done@5");
  CHECK(run["count.max"] == 13);
  CHECK(run["calls.stalled"] == 0);
}

TEST_CASE("signals that idle servers can take need no place in the buffer") {
  // A job sends four. The other servers take one each, and its own needs a place or an empty queue.
  const auto [servers, capacity, dropped] = GENERATE(table<int, int, int>(
      {{1, 0, 3}, {1, 1, 3}, {1, 2, 2}, {2, 0, 2}, {2, 2, 1}, {3, 0, 1}, {3, 2, 0}, {4, 0, 0}, {4, 1, 0}}));
  const TracedRun run = run_of(one_call + R"(
blocks:
  X:
    states:
      idle:
        GO: {cp: 1, do: [{outcome: done}, {send: S, to: A}, {send: S, to: B}, {send: S, to: C}, {send: S, to: D}]}
  A: &worker {states: {idle: {S: {cp: 1}}}}
  B: *worker
  C: *worker
  D: *worker
)",
                               {"processors.CP.servers=" + std::to_string(servers),
                                "processors.CP.buffers={Q: {capacity: " + std::to_string(capacity) + "}}"});
  CHECK(run["CP.dropped"] == dropped);
  CHECK(run["CP.jobs"] == 5 - dropped);
  CHECK(run["CP.queue.max"] <= capacity);
}

TEST_CASE("a direct signal is part of its job: it takes no place in the queue, and outlasts a failure") {
  const std::string spec = one_call + R"(
signals: {D: {direct: true}}
blocks:
  X: {states: {idle: {GO: {cp: 2, do: [{outcome: done}, {send: D, to: A}, {send: D, to: B}, {send: S, to: B}]}}}}
  A: {states: {idle: {D: {cp: 2, when: CP.queue == 1}}}}
  B: {states: {idle: {D: {cp: 2, do: [{record: {direct: now}}]}, S: {cp: 2, do: [{record: {queued: now}}]}}}}
)";
  const TracedRun run = run_of(spec, {"processors.CP.buffers={Q: {capacity: 1}}"});
  CHECK(run["CP.dropped"] == 0);
  CHECK(run["CP.queue.max"] == 1);
  CHECK(run["CP.queue.mean"] == Approx(4.0 / 8));

  const TracedRun failed = run_of(spec + "failures: {f: {of: CP, at: [1ms], for: 10ms}}");
  CHECK(failed["direct.mean"] == Approx(0.006));
  CHECK(failed["queued.mean"] == Approx(0.013));
}

TEST_CASE("a full buffer lets nothing in between a job and its direct signal") {
  const std::string spec = one_call + R"(
signals: {D: {direct: true}}
blocks:
  X:
    states:
      idle:
        GO: {cp: 1, do: [{outcome: done}, {send: S, to: self}, {send: S, to: Y}, {send: D, to: self}]}
        D: {cp: 1, do: [{record: {direct: now}}]}
        S: {cp: 5}
  Y: {states: {idle: {S: {cp: 1}}}}
)";
  const TracedRun two = run_of(spec, {"processors.CP.servers=2", "processors.CP.buffers={Q: {capacity: 1}}"});
  CHECK(two["direct.mean"] == Approx(0.002));
  const TracedRun one = run_of(spec, {"processors.CP.buffers={Q: {capacity: 0}}"});
  CHECK(one["CP.dropped"] == 2);
  CHECK(one["CP.queue.max"] == 0);
}

TEST_CASE("a signal that is served next needs no place, whichever was sent first") {
  const std::string sends = GENERATE("{send: LOW}, {send: HIGH}", "{send: HIGH}, {send: LOW}");
  const int places = GENERATE(0, 1);
  const TracedRun run =
      run_of(one_call + R"(
signals: {LOW: {buffer: B}}
blocks:
  X: {states: {idle: {GO: {cp: 1, do: [{outcome: done}, )" +
                 sends + R"(]}}}}
  Y: {states: {idle: {LOW: {cp: 1}, HIGH: {cp: 1}}}}
)",
             {"processors.CP.buffers={A: {capacity: 0}, B: {capacity: " + std::to_string(places) + "}}"});
  CHECK(run["CP.A.jobs"] == 2);
  CHECK(run["CP.B.jobs"] == places);
}
