#include <telsim/verify/explore.hpp>

#include <support/catch.hpp>
#include <support/specs.hpp>
#include <telsim/verify/verify.hpp>

using telsim::Fault;

namespace {

const std::string source = "pools: {p: 1, q: 1}\ntraffic: {calls: {rate: 1/s, send: GO, to: X}}\nblocks:\n";

/// Also checks that the scenario of each fault fails when it is replayed.
telsim::Exploration search(const std::string& blocks, const telsim::ExploreOptions& options = {}) {
  const auto load = [&](const std::vector<std::string>& settings) {
    return telsim::parse_spec(source + blocks, settings);
  };
  telsim::Exploration found = telsim::explore(load({}), options);
  for (const Fault& fault : found.faults) {
    INFO(fault.scenario);
    const std::string replayed = telsim::verify(load, {.text = "scenarios:\n" + fault.scenario}).failures();
    const std::array symptoms{"stalls",         "it holds", "unhandled",
                              "run-time error", "deadlock", "endless loop"};
    CHECK_THAT(replayed, Contains(symptoms[static_cast<std::size_t>(fault.kind)]));
  }
  return found;
}

std::vector<Fault::Kind> kinds(const telsim::Exploration& found) {
  std::vector<Fault::Kind> all;
  for (const Fault& fault : found.faults) {
    all.push_back(fault.kind);
  }
  return all;
}

std::string on_go(const std::string& actions, const std::string& more = "") {
  return "  X:\n    vars: {n: 0}\n    timers: {T: 1s}\n    states:\n      idle:\n        GO: {do: [{outcome: "
         "done}, " +
         actions + "]}\n" + more;
}

const std::string race = R"(
  X:
    timers: {T: 1s}
    states:
      idle: {GO: {do: [{start: T}, {send: ASK}], next: waiting}}
      waiting:
        REPLY: {do: [{stop: T}, {outcome: done}], next: idle}
        T: {do: [{outcome: late}], next: idle}
  Y: {states: {idle: {ASK: {do: [{send: REPLY, after: 1ms}]}}}}
)";

}  // namespace

TEST_CASE("every order of a timer and a reply is tried, unless the declared times are kept") {
  const telsim::Exploration found = search(race);
  REQUIRE(kinds(found) == std::vector{Fault::Kind::unhandled});
  CHECK_THAT(found.faults[0].text, Contains("spec.yaml:8") && Contains("REPLY reaches X in state idle"));
  CHECK_THAT(found.faults[0].chart, Contains("REPLY"));
  CHECK(found.outcomes == std::vector<std::string>{"done", "late"});
  CHECK(found.is_complete());
  const telsim::Exploration timed = search(race, {.timed = true});
  CHECK(timed.faults.empty());
  CHECK(timed.outcomes == std::vector<std::string>{"done"});
}

TEST_CASE("the states are those that can be counted by hand") {
  // Before init, before the call, GO under way, then {A, B}, {A}, {B}, and the end.
  const std::string both = "  Y: {states: {i: {A: {}}}}\n  Z: {states: {i: {B: {}}}}\n";
  CHECK(search(on_go("{send: A}, {send: B}") + both, {.reduces = false}).states == 7);
  // Their order cannot matter, so one is enough.
  CHECK(search(on_go("{send: A}, {send: B}") + both).states == 6);
  // To one block they keep their order, so {A} alone never is.
  CHECK(search(on_go("{send: A}, {send: B}") + "  Y: {states: {i: {A: {}, B: {}}}}\n").states == 6);
}

TEST_CASE("signals between two blocks keep their order, unless a delay lets the later one overtake") {
  const std::string strict = "  Y: {states: {i: {A: {next: j}}, j: {B: {next: i}}}}\n";
  CHECK(search(on_go("{send: A}, {send: B}") + strict).faults.empty());
  CHECK(search(on_go("{send: B, after: 2s}, {send: A, after: 1s}") + strict).faults.empty());
  CHECK_FALSE(
      search(on_go("{send: A, after: exponential(1s)}, {send: B, after: 1s}") + strict).faults.empty());
}

TEST_CASE("each kind of fault is found, however unlikely") {
  using Kinds = std::vector<Fault::Kind>;
  CHECK(kinds(search(on_go("{if: chance(1e-12), then: [{next: stuck}]}", "      stuck: {}\n"))) ==
        Kinds{Fault::Kind::stall});
  CHECK(kinds(search(on_go("{choose: [{weight: 1}, {weight: 1e-9, do: [{seize: p, then: []}]}]}"))) ==
        Kinds{Fault::Kind::leak});
  CHECK(kinds(search(on_go("{seize: p, else: []}, {release: p}"))) == Kinds{Fault::Kind::error});
  CHECK(kinds(search(on_go("{set: {n: 1 / (uniform_int(1, 20) - 17)}}"))) == Kinds{Fault::Kind::error});
  CHECK(kinds(search(on_go("{start: T}", "        T: {do: [{set: {n: n + 1}}, {start: T}]}\n"))) ==
        Kinds{Fault::Kind::endless});
}

TEST_CASE("a loop that can be left, and an option that cannot be, are no faults") {
  const telsim::Exploration found =
      search(on_go("{if: chance(0.9), then: [{send: GO}]}, {if: chance(0), then: [{release: p}]}"));
  CHECK(found.faults.empty());
  CHECK(found.is_complete());
}

TEST_CASE("saved signals and places in queues are part of a state") {
  const telsim::Exploration found = search(R"(
  X:
    timers: {T: 1s}
    states:
      idle: {GO: {do: [{seize: p, wait: GOT}, {start: T}, {send: NOTE}], next: waiting}, "NOTE, GOT": ignore}
      waiting:
        NOTE: save
        GOT: {do: [{stop: T}, {release: p}, {outcome: served}], next: idle}
        T: {do: [{release: p}, {outcome: left}], next: idle}
)",
                                           {.calls = 2});
  CHECK(found.faults.empty());
  CHECK(found.outcomes == std::vector<std::string>{"left", "served"});
}

TEST_CASE("two calls find the deadlock that one cannot") {
  const std::string crossing = R"(
  X:
    states:
      idle: {GO: {do: [{if: chance(0.5), then: [{seize: p, wait: P}], else: [{seize: q, wait: Q}]}], next: first}}
      first: {P: {do: [{seize: q, wait: Q}], next: second}, Q: {do: [{seize: p, wait: P}], next: second}}
      second: {"P, Q": {do: [{release: p}, {release: q}, {outcome: done}], next: idle}}
)";
  CHECK(search(crossing).faults.empty());
  const telsim::Exploration found = search(crossing, {.calls = 2});
  REQUIRE_FALSE(found.faults.empty());
  CHECK(found.faults[0].kind == Fault::Kind::deadlock);
}

TEST_CASE("the search says what bounded it") {
  const auto bounds = [](const telsim::Exploration& found) {
    return found.bounds.empty() ? "" : found.bounds[0];
  };
  CHECK_THAT(bounds(search(on_go("{set: {n: uniform(0, 1)}}, {if: n > 2, then: []}"))),
             Contains("spec.yaml:9") && Contains("random number"));
  CHECK_THAT(bounds(search(on_go("{if: p.free > 0, then: []}"))), Contains("the load"));
  CHECK_THAT(bounds(search(race, {.max_states = 3})), Contains("limit of 3 states"));
  CHECK_THAT(bounds(search(on_go("{send: GO}, {send: GO}"))), Contains("cut off"));
  CHECK(search(on_go("{set: {n: uniform(0, 1)}}, {record: {n: n, t: now}}")).is_complete());
}

TEST_CASE("the local exchange explores clean and completely", "[long]") {
  const telsim::Exploration found = telsim::explore(telsim::load_spec("specs/axe/local_exchange.yaml"));
  CHECK(found.faults.empty());
  CHECK(found.is_complete());
  CHECK(found.outcomes.size() == 8);
}

TEST_CASE("a signal overtakes as a direct one, a priority input, or by its buffer's level") {
  const auto faults = [](const std::string& clear_when_idle, const std::string& more) {
    return kinds(search(R"(
  X: {states: {idle: {GO: {cp: 1, do: [{send: SETUP}, {send: CLEAR}, {outcome: done}]}}}}
  Y: {states: {idle: {SETUP: {next: busy}, CLEAR: )" +
                        clear_when_idle + R"(}, busy: {CLEAR: {next: idle}}}}
processors: {CP: {kind: central, instruction_time: 1us, buffers: {LO: {level: 1}, HI: {level: 2}}}}
)" + more));
  };
  const std::vector stall{Fault::Kind::stall};
  CHECK(faults("{}", "").empty());
  CHECK(faults("{}", "signals: {CLEAR: {direct: true}, SETUP: {direct: true}}").empty());
  CHECK(faults("{}", "signals: {CLEAR: {direct: true}}") == stall);
  CHECK(faults("{}", "signals: {CLEAR: {buffer: HI}}") == stall);
  CHECK(faults("{priority: true}", "") == stall);
}

TEST_CASE("a shared block's timer that outlives the call is followed") {
  CHECK(kinds(search("  X: {scope: shared, timers: {T: 1s}, states: {idle: {GO: {do: [{start: T}, {outcome: "
                     "done}]}}}}\n")) == std::vector{Fault::Kind::unhandled});
}

TEST_CASE("a random delay that can be negative, and a random index out of range, are found") {
  const std::vector error{Fault::Kind::error};
  const std::string timeout = "        T: {}\n";
  CHECK(kinds(search(on_go("{start: T, after: 'normal(2s, 1s)'}", timeout))) == error);
  CHECK(search(on_go("{start: T, after: 'max(0s, normal(2s, 1s))'}", timeout)).faults.empty());
  CHECK(kinds(search(on_go("{set: {n: poisson(1)}}, {record: {r: route(n)}}",
                           "params: {route: [1, 2, 3]}"))) == error);
}

TEST_CASE("a link whose queue can be full may lose a message") {
  const auto faults = [](const std::string& queue) {
    return search(R"(
  X: {states: {idle: {GO: {do: [{send: ASK, to: out}]}, ASK: {do: [{outcome: done}]}}}}
ports: {out: X, in: X}
links: {L: {connect: {out: in}, bit_rate: 64000/s, size: 10)" +
                  queue + "}}")
        .faults.size();
  };
  CHECK(faults("") == 0);
  CHECK(faults(", queue: 5") == 1);
}

TEST_CASE("a timed search says that it leaves out waits") {
  const std::string spec = on_go("{set: {n: 1}}", "processors: {CP: {kind: central, instruction_time: 1us}}");
  CHECK(search(spec).bounds.empty());
  CHECK(search(spec, {.timed = true}).bounds.size() == 1);
}

TEST_CASE("another block may act between a job's test and its actions, unless one server rules that out") {
  const auto faults = [](const std::string& processor, const std::string& central) {
    return kinds(search(R"(
  X:
    states:
      idle:
        GO: {do: [{outcome: done}, {send: CLEAR, to: X}, {send: CLEAR, to: Y}]}
        CLEAR: &once [{when: not call.freed, cp: 9, do: [{assert: not call.freed}, {set: {call.freed: true}}]}, {}]
  Y: {processor: )" + processor +
                        R"(, states: {idle: {CLEAR: *once}}}
call: {freed: false}
processors: {HW: {kind: hardware, delay: 1ms}, CP: {kind: central, instruction_time: 1us)" +
                        central + "}}"));
  };
  const std::vector error{Fault::Kind::error};
  CHECK(faults("CP", "").empty());
  CHECK(faults("CP", ", servers: 2") == error);
  CHECK(faults("HW", "") == error);
  CHECK(faults("none", "") == error);
}

TEST_CASE("only a priority input gets in before a saved signal") {
  const auto faults = [](const std::string& priority) {
    return kinds(search(R"(
  X:
    states:
      idle: {GO: {do: [{outcome: done}, {send: DATA}, {send: OPEN}], next: closed}}
      closed: {DATA: save, OPEN: {do: [{send: URGENT}], next: open}}
      open: {URGENT: {priority: )" +
                        priority + R"(, next: stuck}, DATA: {next: ending}}
      ending: {URGENT: {next: idle}}
      stuck: {DATA: ignore}
processors: {CP: {kind: central, instruction_time: 1us}})"));
  };
  CHECK(faults("false").empty());
  CHECK(faults("true") == std::vector{Fault::Kind::stall});
}

TEST_CASE("a delay that is mostly 0 can be overtaken") {
  const std::string strict = "  Y: {states: {i: {A: {next: j}}, j: {B: {next: i}}}}\n";
  CHECK_FALSE(search(on_go("{send: A, after: 'poisson(0.01) * 1s'}, {send: B}") + strict).faults.empty());
  CHECK(search(on_go("{send: A, after: 0s}, {send: B}") + strict).faults.empty());
}

TEST_CASE("a value's range tells whether it can stop the run") {
  const auto after = [](const std::string& delay) {
    return search(on_go("{set: {n: poisson(3)}}, {start: T, after: '" + delay + "'}", "        T: {}\n"));
  };
  for (const char* safe :
       {"uniform(0s, 2s)", "1s / (n + 1)", "abs(normal(0s, 1s))", "max(0s, 2s - now)", "sqrt(n) * 1s"}) {
    CAPTURE(safe);
    CHECK(after(safe).is_complete());
    CHECK(after(safe).faults.empty());
  }
  for (const char* faulty : {"uniform(-1s, 9s)", "1s / n", "5s - exponential(1s)", "sqrt(n - 1) * 1s"}) {
    CAPTURE(faulty);
    CHECK(kinds(after(faulty)) == std::vector{Fault::Kind::error});
  }
  // No value that is tried shows this one, so the search must own up to it.
  CHECK_FALSE(after("1s / abs(n - 7)").is_complete());
}

TEST_CASE("a call finds what earlier calls have left in a shared block") {
  const auto counting = [](const std::string& limit) {
    return search(
        "  X: {scope: shared, vars: {n: 0}, states: {i: {GO: {do: [{outcome: done}, {set: {n: n + 1}}, "
        "{assert: n < " +
        limit + "}]}}}}\n");
  };
  CHECK(kinds(counting("3")) == std::vector{Fault::Kind::error});
  CHECK(counting("50").faults.empty());
  CHECK_THAT(counting("50").bounds.at(0), Contains("4 calls in a row"));
}

TEST_CASE("the search deepens by early timeouts, and says how far it got") {
  const telsim::Exploration shallow = search(race, {.early_timeouts = 0});
  CHECK(shallow.outcomes == std::vector<std::string>{"done", "late"});
  const std::string prompt_reply = race.substr(0, race.find(", after: 1ms")) + "}]}}}}\n";
  const telsim::Exploration none = search(prompt_reply, {.early_timeouts = 0});
  CHECK(none.faults.empty());
  CHECK(none.early_timeouts == 0);
  CHECK(none.unreached_outcomes == std::vector<std::string>{"late"});
  CHECK_THAT(none.unreached_transitions.at(0), Contains("X, waiting + T"));
  CHECK_FALSE(none.is_complete());
  CHECK(search(prompt_reply, {.early_timeouts = 1}).faults.size() == 1);
}

TEST_CASE("the order in which a relay passes on the signals of two senders is not reduced away") {
  const std::string blocks = on_go("{send: ONE}, {send: TWO}") + R"(
  P: {states: {i: {ONE: {do: [{send: A, to: R}]}}}}
  Q: {states: {i: {TWO: {do: [{send: B, to: R}]}}}}
  R: {states: {i: {A: {do: [{send: A, to: Y}]}, B: {do: [{send: B, to: Y}]}}}}
  Y: {states: {i: {A: {next: j}, B: {next: j}}, j: {A: {do: [{outcome: a}], next: i}, B: {do: [{outcome: b}], next: i}}}}
)";
  CHECK(search(blocks).outcomes == std::vector<std::string>{"a", "b"});
}

TEST_CASE("a signal that goes round a relay for ever does not hide another") {
  const std::string blocks = on_go("{send: ROUND}, {send: BAD}") + R"(
  P: {states: {i: {ROUND: {do: [{send: ROUND, to: self}]}}}}
  Q: {states: {i: {BAD: {do: [{release: p}]}}}}
)";
  CHECK(search(blocks).faults.at(0).kind == Fault::Kind::error);
}

TEST_CASE("two of many equal nodes stand for all, unless their hub tells them apart") {
  const support::TempFolder folder;
  folder.write("leaf.yaml", R"(
ports: {up: X}
traffic: {t: {rate: 1/s, send: GO, to: X}}
blocks:
  X: {states: {idle: {GO: {do: [{send: ASK, to: up}], next: waiting}}, waiting: {REPLY: {do: [{outcome: done}], next: idle}}}}
)");
  const auto star = [&](const std::string& reply) {
    return telsim::explore(telsim::load_spec(folder.write("star.yaml", R"(
nodes: {N: {spec: leaf.yaml, count: 100}}
ports: {down: HUB}
links: {L: {connect: {N.up: down}, delay: 1ms}}
blocks: {HUB: {vars: {from: 0}, states: {i: {ASK: {do: [{set: {from: sender.index}}, )" +
                                                                           reply + "]}}}}}\n")));
  };
  const telsim::Exploration plain = star("{send: REPLY, to: down, index: from}");
  CHECK(plain.is_complete());
  CHECK(plain.faults.empty());
  // Before init, before the call, three signals from each of two nodes, and two ends.
  CHECK(plain.states <= 2 + 2 * 3 + 2);
  CHECK_FALSE(star("{if: from != 41, then: [{send: REPLY, to: sender}]}").faults.empty());
  CHECK(star("{send: REPLY, to: down, index: 0}").faults.size() > 3);
}

TEST_CASE("the last line says no more than the search has shown") {
  const auto last_line = [](std::vector<std::string> options, int status) {
    options.insert(options.begin(), {"explore", "specs/sip/proxy.yaml"});
    const support::Outcome outcome = support::telsim_command(options);
    CHECK(outcome.status == status);
    return outcome.out.substr(outcome.out.rfind('\n', outcome.out.size() - 2) + 1);
  };
  CHECK(last_line({"--early-timeouts", "0", "--strict"}, 0) ==
        "No faults found with up to 0 early timeouts, within these bounds.\n");
  CHECK_THAT(last_line({"--max-states", "100"}, 0), Contains("The search stopped before"));
  CHECK_THAT(last_line({"--max-states", "100", "--strict"}, 1), Contains("The search stopped before"));
}

TEST_CASE("the networks have no fault with one early timeout, and reach what one call can", "[long]") {
  const auto [path, unreached] = GENERATE(table<std::string, std::vector<std::string>>({
      {"specs/isup/network.yaml", {}},
      {"specs/sip/proxy.yaml", {"rejected"}},  // It takes 20 other calls to fill the window.
      {"specs/5g/registration.yaml", {}},
  }));
  const telsim::Exploration found = telsim::explore(telsim::load_spec(path), {.early_timeouts = 1});
  CHECK(found.faults.empty());
  CHECK(found.early_timeouts == 1);
  CHECK(found.unreached_outcomes == unreached);
}

TEST_CASE("a timer is no way out of a loop that takes no time") {
  const std::vector endless{Fault::Kind::endless};
  const auto polling = [](const std::string& delay) {
    return "  X:\n    timers: {T: 1s}\n    states:\n      idle: {GO: {do: [{outcome: done}, {start: T}, "
           "{send: POLL}], next: busy}, POLL: ignore}\n"
           "      busy: {POLL: {do: [{send: POLL" +
           delay + "}]}, T: {next: idle}}\n";
  };
  CHECK(kinds(search(polling(""))) == endless);
  CHECK(search(polling(", after: 1ms")).faults.empty());
  CHECK(kinds(search("  X: {states: {idle: {GO: {next: p}}, p: {continuous: {when: true}}}}\n")) == endless);
  const std::string restarting =
      "  X: {scope: shared, timers: {T: 0s}, states: {i: {GO: {do: [{outcome: done}, {start: T}]}, T: {do: "
      "[{start: T}]}}}}\n";
  CHECK(kinds(search(restarting)) == endless);
  CHECK(kinds(search(restarting, {.timed = true})) == endless);
}

TEST_CASE("a bound names the line of the value, and of a delay that may be too long") {
  for (const char* action : {"{set: {n: 'sqrt(normal(9, 1))'}}", "{start: T, after: 'pareto(0.1, 1s)'}"}) {
    CHECK_THAT(search(on_go(action, "        T: {}\n")).bounds.at(0), Contains("spec.yaml:9"));
  }
}

TEST_CASE("a direct signal from a job that preempts gets in before the preempted job ends") {
  CHECK(kinds(search(R"(
  X:
    states:
      idle:
        GO: {do: [{outcome: done}, {send: CLEAR, to: X}, {send: URGENT, to: Y, after: 2ms}]}
        CLEAR: [{when: not call.freed, cp: 9, do: [{assert: not call.freed}]}, {}]
  Y: {states: {idle: {URGENT: {cp: 1, do: [{send: FREE}]}, FREE: {cp: 1, do: [{set: {call.freed: true}}]}}}}
call: {freed: false}
signals: {URGENT: {buffer: HI}, FREE: {direct: true}}
processors: {CP: {kind: central, instruction_time: 1ms, buffers: {HI: {level: 2}, LO: {level: 1}}, default_buffer: LO}}
)")) == std::vector{Fault::Kind::error});
}

TEST_CASE("a time between calls that may be negative is named as a bound") {
  const auto found = [](const std::string& every) {
    return telsim::explore(telsim::parse_spec("traffic: {t: {every: '" + every +
                                              "', send: GO, to: X}}\nblocks:\n" + on_go("{set: {n: 1}}")));
  };
  CHECK_THAT(found("normal(1s, 1s)").bounds.at(0), Contains("spec.yaml:1 may be negative"));
  CHECK(found("exponential(1s)").is_complete());
}
