// Block types, direct signals, periodic work, priority inputs and continuous signals. An instruction takes
// a millisecond, and times in the logs are milliseconds.
#include <support/traced_run.hpp>

using support::Kind;
using support::TracedRun;

namespace {

TracedRun on_cp(const std::string& text, const std::vector<std::string>& settings = {}) {
  return TracedRun{
      "processors: {CP: {kind: central, instruction_time: 1ms}, HW: {kind: hardware, delay: 1ms}}\n" + text,
      {},
      settings};
}

}  // namespace

TEST_CASE("each use of a type has its own arguments, variables and timers") {
  const std::string spec = R"(
params: {long: 30ms}
types:
  side:
    params: {peer: , says: , hears: , patience: 10ms, cost: 1}
    vars: {heard: 0}
    timers: {wait: patience}
    states:
      idle:
        hears: {cp: cost, when: heard < 2, do: [{set: {heard: heard + 1}}, {start: wait}]}
        wait: {do: [{send: says, to: peer}]}
        any: {do: [{outcome: done}]}
blocks:
  A: {type: side, with: {peer: B, says: PING, hears: PONG}}
  B: {type: side, with: {peer: A, says: PONG, hears: PING, patience: long, cost: 2}}
traffic: {s: {at: [0s], send: PONG, to: A}}
)";
  const TracedRun run = on_cp(spec);
  CHECK(run.arrivals("A") == "PONG@0 wait@11 PONG@43 wait@54 PONG@86");
  CHECK(run.arrivals("B") == "PING@11 wait@43 PING@54 wait@86");
  CHECK(on_cp(spec, {"blocks.A.with.patience=1ms"}).log(Kind::call_end) == "done@68");
  CHECK(on_cp(spec, {"blocks.B.processor=none"}).log(Kind::call_end) == "done@82");
  CHECK_THROWS_WITH(on_cp(spec, {"blocks.A.with.patiense=1ms"}), Contains("did you mean 'patience'"));
  CHECK_THROWS_WITH(on_cp(spec, {"blocks.A.with={says: PING, hears: PONG}"}),
                    Contains("this type needs `peer`"));
}

TEST_CASE("an argument that draws does so at each use") {
  const TracedRun run{R"(
types: {T: {params: {x: }, states: {idle: {GO: {do: [{record: {difference: x - x}}, {outcome: done}]}}}}}
blocks: {X: {type: T, with: {x: 'uniform(0, 1)'}}}
traffic: {s: {at: [0s], send: GO}}
)"};
  CHECK(run["difference.mean"] != 0);
}

TEST_CASE("a key can name several states, and several signals") {
  const TracedRun run = on_cp(R"(
traffic: {s: {at: [0s], send: GO}}
blocks:
  X:
    states:
      a:
        GO: {do: [{send: P, to: self}, {send: STEP, to: self}, {send: Q, to: self}, {send: END, to: self}]}
        STEP: {next: b}
      a, b:
        P, Q: {cp: 2}
      b:
        END: {do: [{outcome: done}], next: a}
)");
  CHECK(run.log(Kind::cp_job) == "GO@0 P@0 STEP@2 Q@2 END@4");
  CHECK_THROWS_WITH(on_cp("blocks: {X: {states: {a: {P: {}}, 'a, b': {'Q, P': {}}}}}"), Contains("'P'"));
}

TEST_CASE("a direct signal continues the running job, ahead of all that waits at its level") {
  const std::string spec = R"(
signals: {NEXT: {direct: true}, LAST: {direct: true}, URGENT: {buffer: JBA}, GO: {buffer: JBB}}
traffic:
  s: {at: [0s], send: GO}
  t: {at: [1ms], send: URGENT}
blocks:
  X:
    states:
      idle:
        GO: {cp: 5, do: [{send: LATER}, {send: NEXT}]}
  Y:
    states:
      idle:
        NEXT: {cp: 3, do: [{send: LAST}]}
        LATER: {cp: 1}
  Z: {states: {idle: {"LAST, URGENT": {cp: 2, do: [{outcome: done}]}}}}
)";
  const TracedRun direct = on_cp(spec);
  CHECK(direct.log(Kind::cp_job) == "GO@0 NEXT@5 LAST@8 URGENT@10 LATER@12");
  CHECK(direct["CP.jobs"] == 3);
  CHECK(direct["CP.utilization"] == Approx(1));

  const TracedRun buffered = on_cp(spec, {"signals.NEXT.direct=false", "signals.LAST.direct=false"});
  CHECK(buffered.log(Kind::cp_job) == "GO@0 URGENT@5 LATER@7 NEXT@8 LAST@11");
  CHECK(buffered["CP.jobs"] == 5);

  SECTION("it keeps that job's level, and so can be interrupted") {
    const TracedRun run = on_cp(spec, {"signals.GO.buffer=JBC", "traffic.t.at=[6.5ms]"});
    CHECK(run.log(Kind::cp_job) == "GO@0 LATER@5 NEXT@6 URGENT@6.5 LAST@11");
  }
  SECTION("from another processor it is an ordinary signal") {
    const TracedRun run = on_cp(spec, {"blocks.X.processor=HW", "traffic.t.at=[0s]"});
    CHECK(run.log(Kind::cp_job) == "GO@0 URGENT@0 LATER@2 NEXT@3 LAST@6");
  }
}

TEST_CASE("periodic work is due at fixed times, however late it is served") {
  const TracedRun run = on_cp(R"(
signals: {scan: {buffer: JBA}}
traffic: {s: {at: [8ms], send: GO}}
blocks:
  T: {scope: shared, periodic: {scan: 10ms}, states: {idle: {scan: {cp: 1}}}}
  X: {states: {idle: {GO: {cp: 15, do: [{outcome: done}]}}}}
run: {duration: 45ms}
)");
  CHECK(run.arrivals("T") == "scan@10 scan@20 scan@30 scan@40");
  CHECK(run.log(Kind::cp_job) == "GO@8 scan@23 scan@24 scan@30 scan@40");
  CHECK(run["CP.JBA.jobs"] == 4);
  CHECK_THROWS_WITH(on_cp("blocks: {T: {periodic: {scan: 1s}, states: {idle: {scan: {}}}}}"),
                    Contains("needs `scope: shared`"));
}

TEST_CASE("a priority input overtakes what waits for its instance") {
  const std::string spec = R"(
traffic: {s: {at: [0s], send: GO}}
blocks:
  X:
    states:
      idle: {GO: {do: [{send: A}, {send: B}, {send: P}, {send: Q}, {outcome: done}]}}
  Y:
    states:
      one:
        A, B: {cp: 1}
        P, Q: {cp: 1, priority: true}
)";
  CHECK(on_cp(spec).log(Kind::cp_job) == "GO@0 P@0 Q@1 A@2 B@3");
  CHECK(on_cp(spec, {"blocks.Y.states.one.P, Q.priority=false"}).log(Kind::cp_job) == "GO@0 A@0 B@1 P@2 Q@3");

  SECTION("but only in the state that says so") {
    const TracedRun run = on_cp(spec, {"blocks.Y.states={one: {A: {cp: 1, next: two}, 'B, P': {cp: 1}}, "
                                       "two: {Q: {cp: 1, priority: true, next: one}, any: {cp: 1}}}"});
    CHECK(run.log(Kind::cp_job) == "GO@0 A@0 Q@1 B@2 P@3");
  }
  SECTION("and it overtakes saved signals") {
    const TracedRun run =
        on_cp(spec, {"blocks.Y.states={one: {P: {cp: 1, next: two}, any: save}, "
                     "two: {Q: {cp: 1, priority: true}, A: {cp: 1}, B: {cp: 1, next: one}}}"});
    CHECK(run.log(Kind::cp_job) == "GO@0 P@0 Q@1 A@2 B@3");
  }
  SECTION("but it interrupts nothing") {
    const TracedRun run =
        on_cp(spec, {"blocks.X.states.idle.GO.do.2.after=0.5ms", "blocks.X.states.idle.GO.do.3.after=9ms"});
    CHECK(run.log(Kind::cp_job) == "GO@0 A@0 P@1 B@2 Q@9");
  }
}

TEST_CASE("a continuous signal fires while its condition holds and no input waits") {
  const std::string spec = R"(
traffic: {s: {at: [0ms, 0ms, 6ms], send: ADD}}
blocks:
  X:
    scope: shared
    vars: {items: 0}
    states:
      idle:
        ADD: {cp: 1, do: [{set: {items: items + 1}}, {outcome: done}]}
        continuous: {when: items > 0, cp: 3, do: [{set: {items: items - 1}}, {record: {left: items}}]}
)";
  const TracedRun run = on_cp(spec);
  CHECK(run.log(Kind::cp_job) == "ADD@0 ADD@1 continuous@2 continuous@5 ADD@8 continuous@9");
  CHECK(run["signals.count"] == 3);
  CHECK(on_cp(spec, {"blocks.X.vars.items=1", "traffic.s.at=[1s]"}).log(Kind::cp_job) ==
        "continuous@0 ADD@1000 continuous@1001");
  CHECK(on_cp(spec, {"blocks.X.processor=none"})["left.count"] == 3);
  CHECK_THROWS_WITH(on_cp(spec, {"blocks.X.states.idle.continuous.when=now > 1s"}),
                    Contains("cannot depend on"));
  CHECK_THROWS_WITH(on_cp(spec, {"blocks.X.states.idle.continuous={when: items > 0}"}),
                    Contains("time never advances"));
}

TEST_CASE("of several continuous signals the first that holds is taken, and saved signals hold none back") {
  const TracedRun run = on_cp(R"(
traffic: {s: {at: [0s], send: GO}}
blocks:
  X:
    vars: {n: 2}
    states:
      idle:
        GO: {cp: 1, do: [{send: KEPT, to: self}], next: choosing}
      choosing:
        KEPT: save
        continuous:
          - {when: n > 2, next: idle}
          - {when: n > 1, cp: 2, next: chosen}
          - {when: n > 0, next: idle}
      chosen:
        KEPT: {cp: 1, do: [{outcome: done}], next: idle}
)");
  CHECK(run.log(Kind::state) == "choosing@1 chosen@3 idle@4");
  CHECK(run["outcome.done.count"] == 1);
}
