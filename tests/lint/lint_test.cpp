// In these specs a comment such as `#! unused` marks each line that must get a warning, and no other may.
#include <set>

#include <support/catch.hpp>
#include <support/specs.hpp>
#include <telsim/lint/lint.hpp>
#include <telsim/spec/reader.hpp>

using namespace telsim::detail;

namespace {

using Files = std::map<std::string, std::string>;

void check_marks(const Files& files, const std::vector<std::string>& settings = {}) {
  const auto model = read_model({.path = "main.yaml", .settings = settings, .texts = files});
  std::multiset<std::string> expected;
  for (const auto& [path, text] : files) {
    const SourceFile file{path, text};
    for (int line = 1; line <= std::ssize(file.line_starts); ++line) {
      if (const std::size_t mark = file.line(line).find("#! "); mark != std::string_view::npos) {
        expected.insert(path + ":" + std::to_string(line) + " " +
                        std::string{file.line(line).substr(mark + 3)});
      }
    }
  }
  std::multiset<std::string> found;
  for (const Warning& warning : find_warnings(*model)) {
    found.insert(file_and_line(model->files, warning.place) + " " + warning.kind);
  }
  CHECK(found == expected);
}

void check_marks(const std::string& spec) {
  check_marks(Files{{"main.yaml", spec}});
}

const std::string one_call = "traffic: {calls: {at: [0s], send: GO, to: X}}\n";

}  // namespace

TEST_CASE("signals that their receiver never handles") {
  check_marks(one_call + R"(
processors: {RP: {kind: regional, delay: 1ms}}
pools: {lines: 1}
blocks:
  X:
    timers: {guard: 1s, quiet: 1s}
    states:
      idle:
        GO:
          do:
            - {send: ALPHA, to: Y}                 #! unhandled-signal
            - {send: KEPT, to: Y}                  #! unhandled-signal
            - {spawn: NEW, to: Y}                  #! unhandled-signal
            - {rp: JOB, answer: DONE}              #! unhandled-signal
            - {seize: lines, wait: GRANTED}        #! unhandled-signal
            - start: guard                         #! unhandled-timer
            - start: quiet
            - {send: WHATEVER, to: SINK}
            - {send: ASK, to: Y}
            - release: lines
            - outcome: done
        quiet, WELCOME: ignore
  Y:
    scope: shared
    periodic: {tick: 1s}                           #! unhandled-timer
    states:
      ready:
        KEPT: save
        ASK:
          do:
            - {send: WELCOME, to: sender}
            - {send: REFUSAL, to: sender}          #! unhandled-signal
  SINK: {states: {ready: {any: ignore}}}
)");
}

TEST_CASE("signals that are handled but never sent") {
  check_marks(one_call + R"(
signals:
  INJECTED:
  DIGIT: {fields: {value: 0}}
  FORGOTTEN:                                       #! unused
blocks:
  X:
    timers:
      guard: 1s                                    #! unused
    states:
      idle:
        GO: {do: [{send: ASK, to: Y}, {outcome: done}]}
        REPLY: {do: [{send: THANKS, to: sender}]}
        NEVER: {}                                  #! never-sent
        DIGIT: {}                                  #! never-sent
        INJECTED, guard: {}
        STRAY: ignore
  Y:
    states:
      ready:
        ASK: {do: [{send: REPLY, to: sender}]}
        THANKS: {}
        GO: {}                                     #! never-sent
)");
}

TEST_CASE("states that cannot be reached or left") {
  check_marks(one_call + R"(
blocks:
  X:
    states:
      idle:
        GO: {do: [{if: chance(0.5), then: [{next: end}], else: [{next: fine}]}, {outcome: done}], next: overridden}
      fine: {GO: {next: idle}}
      end: {GO: {next: end}}                       #! no-way-out
      overridden: {GO: {next: behind}}             #! unreachable-state
      behind: {}                                   #! unreachable-state
  CIRCLE:
    states:
      idle: {any: {next: one}}
      one: {any: {next: two}}                      #! no-way-out
      two: {any: {next: one}}
  BY_ANY:
    states:
      idle: {any: {next: open}}
      open: {}
      any: {any: {next: idle}}
  SHADOWED:
    states:
      idle: {any: {next: shut}}
      shut: {any: ignore}                          #! no-way-out
      any: {any: {next: idle}}
  CONTINUOUS:
    states:
      idle: {any: {next: open}}
      open: {continuous: {when: true, next: idle}}
  SHARED:
    scope: shared
    init: [{next: running}]
    states: {booting: {}, running: {}}
)");
}

TEST_CASE("pools") {
  check_marks(one_call + R"(
pools:
  kept: 1
  given: 1
  fine: 1
  spare: 1                                         #! unused
blocks:
  X:
    states:
      idle:
        GO:
          do:
            - {seize: kept, else: [{outcome: lost}]}   #! never-released
            - release: given                       #! never-seized
            - seize: fine                          #! unchecked-seize
            - release: fine
)");
}

TEST_CASE("unused names") {
  check_marks(one_call + R"(
params:
  idle: 1                                          #! unused
  limit: 1s
  base: 2
  cost: base * 2
call:
  written: 0                                       #! unused
  read: 0
processors:
  CP: {kind: central, instruction_time: 1us}
  RP: {kind: regional, delay: 1ms}                 #! unused
  USED: {kind: regional, delay: 1ms}
  HW: {kind: hardware, delay: 1ms}
blocks:
  X:
    vars:
      lost: 0                                      #! unused
      period: 1s
    timers: {guard: period}
    states:
      idle:
        GO: {cp: cost + call.read, do: [{set: {lost: 1, call.written: 1}}, {start: guard}, {rp: JOB, to: USED}]}
        guard: {do: [{outcome: done}]}
measures:
  wait: {from: start, to: guard}
  job: {from: GO, to: JOB}                         #! empty-measure
  noted: {like: 0}                                 #! unused
require: [wait.mean < limit]
)");
}

TEST_CASE("a parameter is not unused because a setting replaced its use") {
  check_marks({{"main.yaml", "params: {a: 1, b: a}\nblocks: {X: {states: {idle: {any: {when: b > 1}}}}}"}},
              {"b=2"});
}

TEST_CASE("what would give wrong numbers silently") {
  check_marks(R"(
traffic: {calls: {at: [0s], send: GO}}             #! no-outcome
blocks:
  X:
    states:
      idle:
        GO:
          - {when: now > 1s, cp: 0}
          - {cp: 10}                               #! cp-without-processor
          - {when: now > 2s, cp: 20}               #! unreachable-alternative
)");
  check_marks(R"(
processors: {CP: {kind: central, instruction_time: 1us}, HW: {kind: hardware, delay: 1us}}
blocks:
  X: {states: {idle: {any: {cp: 1}}}}
  MOVED: {processor: HW, states: {idle: {any: {cp: 1}}}}
  OUTSIDE: {processor: none, states: {idle: {any: {cp: 1}}}}   #! cp-without-processor
)");
}

TEST_CASE("native code may send, handle and use anything") {
  check_marks(one_call + R"(
params: {size: 1}
pools: {lines: 1}
blocks:
  X:
    states:
      idle:
        GO: {do: [{send: ASK, to: N}, {seize: lines, then: [{next: waiting}]}]}
      waiting:
        REPLY: {do: [{send: THANKS, to: sender}], next: idle}
  N: {native: server}
)");
}

TEST_CASE("a type's line is idle only if it is so in every block, and is warned of once") {
  check_marks(one_call + R"(
types:
  worker:
    states:
      idle:
        GO: {do: [{outcome: done}]}
        NEVER: {}                                  #! never-sent
blocks:
  X: {type: worker}
  Y: {type: worker}
)");
}

TEST_CASE("signals are followed through ports") {
  const std::string server = R"(
ports: {in: S}
pools: {lines: 1}
blocks:
  S: {states: {ready: {ASK: {do: [{release: lines}, {send: REPLY, to: sender}]}}}}
)";
  check_marks(server);
  check_marks(Files{{"server.yaml", server},
                    {"main.yaml", R"(
params: {gap: 1s}
pools: {shared: 5}
nodes:
  A: {spec: client.yaml, count: 3, params: {start: gap}, pools: {lines: shared}}
  B: {spec: server.yaml, pools: {lines: shared}}
links: {AB: {connect: {A.out: B.in}}}
)"},
                    {"client.yaml", R"(
params: {start: 0s}
pools: {lines: 1}
ports:
  out: C
  spare: C                                         #! unconnected-port
traffic: {calls: {at: [start], send: GO}}
blocks:
  C:
    states:
      idle:
        GO:
          do:
            - {seize: lines, then: [{send: ASK, to: out}]}
            - {send: EXTRA, to: out}               #! unhandled-signal
        REPLY: {do: [{outcome: done}]}
        NEVER: {}                                  #! never-sent
)"}});
}

TEST_CASE("the shipped models give no warnings") {
  const std::string path = GENERATE("specs/axe/local_exchange.yaml", "specs/isup/network.yaml",
                                    "specs/sip/proxy.yaml", "specs/5g/registration.yaml");
  const auto result = support::telsim_command({"check", path, "--strict"});
  CHECK(result.err.empty());
  CHECK(result.status == 0);
}

TEST_CASE("check shows the place, the line and the remedy, and fails only with --strict") {
  const support::TempFolder folder;
  const std::string path = folder.write("spec.yaml", "blocks:\n  X:\n    states: {idle: {}, lost: {}}\n");
  const auto result = support::telsim_command({"check", path});
  CHECK(result.status == 0);
  CHECK_THAT(result.out, Contains("warnings: 1") && !Contains("lost"));
  CHECK_THAT(result.err, Contains(path + ":3:24: warning: ") && Contains("`next: lost`") &&
                             Contains("states: {idle: {}, lost: {}}"));
  CHECK(support::telsim_command({"check", path, "--strict"}).status == 1);
}
