// What wrong specs are told, and new words that give way to declared names.
#include "story.hpp"

namespace {

struct Misuse {
  std::string text;
  std::string remedy;
};

void check_refused(const std::string& spec, int line, const Misuse& misuse) {
  INFO(misuse.text);
  CHECK_THROWS_WITH(Story{spec},
                    Contains("main.yaml:" + std::to_string(line) + ":") && Contains(misuse.remedy));
}

}  // namespace

TEST_CASE("a wrong action is refused with its line and a remedy") {
  const std::string nine_lines = R"(enums: {class: [voice, video], rank: [low, high]}
params: {need: {voice: 1, video: 6}, list: [1, 2, 3]}
call: {class: voice, n: 0}
processors: {CP: {kind: central}, RP: {kind: regional, delay: 1ms}}
pools: {P: 2, Q: 2, LINES: {size: 1, count: 3}}
traffic: {calls: {at: [0s], send: GO, to: X}}
blocks:
  LEG: {count: 2, states: {idle: {RING: ignore}}}
  X:
)";
  const std::vector<Misuse> misuses{
      {"{assert: call.class == low}", "give both the same type"},
      {"{assert: call.class == 1}", "give both the same type"},
      {"{assert: call.class < video}", "compare it with `==`"},
      {"{set: {call.class: 1}}", "choose from voice, video"},
      {"{set: {call.n: need(low)}}", "choose from voice, video"},
      {"{set: {call.n: list(voice)}}", "must be a plain number"},
      {"{set: {call.n: pick(3)}}", "choose from need, list"},
      {"{record: {k: call.class}}", "run: {by: ...}"},
      {"{set: {call.n: 'histogram(list, list)'}}", "3 weights need 4"},
      {"{set: {call.n: 'if(true, 1, 1s)'}}", "the same kind of unit"},
      {"{set: {call.n: exp(1s)}}", "divide it by a duration"},
      {"{set: {call.n: log(call.n)}}", "test it first with `if`"},
      {"{set: {call.n: 'pow(call.n - 8, 0.5)'}}", "a base of 0 or less"},
      {"{set: {call.n: exp(1000 + call.n)}}", "bound it"},
      {"{set: {call.n: index}}", "a block with a `count`"},
      {"{set: {call.n: P.least_loaded}}", "give P a `count`"},
      {"{set: {call.n: RP.least_loaded}}", "give RP a `count`"},
      {"{set: {call.n: LINES.free}}", "write LINES.free(i)"},
      {"{set: {call.n: LINES.free(3)}}", "it has 3, numbered from 0"},
      {"{send: RING, to: LEG}", "or `index: all`"},
      {"{send: RING, to: LEG, index: 2}", "it has 2, numbered from 0"},
      {"{send: RING, to: LEG, index: 0.5}", "no element 0.5"},
      {"{send: GOT, to: X, index: 0}", "has no `count`; remove it"},
      {"{send: GOT, to: X, call: 0}", "keep a `call.id`"},
      {"{send: GOT, to: X, call: 2}", "keep a `call.id`"},
      {"{seize: LINES, wait: GOT}", "needs `index`"},
      {"{seize: LINES, index: 3, wait: GOT}", "it has 3, numbered from 0"},
      {"{seize: P, index: 0, wait: GOT}", "has no `count`; remove it"},
      {"{seize: P, devices: 0, wait: GOT}", "a whole number from 1"},
      {"{seize: P, devices: 1.5, wait: GOT}", "use ceil"},
      {"{seize: P, leave: -1, wait: GOT}", "a whole number from 0"},
      {"{seize: P, priority: call.class, wait: GOT}", "look up a value for it in a table"},
      {"{seize: [P, P], wait: GOT}", "remove one"},
      {"{release: [P, Q]}", "only where the seizure succeeded"},
      {"{resize: P}", "as in `to: 4`"},
      {"{resize: P, to: -1}", "a whole number from 0"},
      {"{resize: LINES, to: 1}", "`index: all`"},
      {"{resize: RP, to: 1}", "give it `servers`"},
  };
  for (const Misuse& misuse : misuses) {
    check_refused(nine_lines + "    states: {idle: {GOT: ignore, GO: {do: [" + misuse.text + "]}}}\n", 10,
                  misuse);
  }
}

TEST_CASE("a wrong section is refused with its line and a remedy") {
  const std::string three_lines = R"(enums: {class: [voice, video]}
blocks: {X: {states: {idle: {GO: {do: [{record: {w: 1s}}, {outcome: done}]}}}}}
call: {n: 0}
)";
  const std::vector<Misuse> misuses{
      {"params: {need: {voice: 1}}", "needs `video`"},
      {"params: {work: {file: none.csv}}", "check the name and the folder"},
      {"run: {by: call.n}", "declare its values under `enums`"},
      {"pools: {P: {size: [1, 2]}}", "`interval: 30min`"},
      {"pools: {P: {size: 1, repeat: true}}", "a list of sizes and an `interval`"},
      {"pools: {P: {size: 1, count: 0}}", "at least 1"},
      {"processors: {CP: {kind: central, discipline: lifo}}", "did you mean 'fifo'"},
      {"processors: {RP: {kind: regional, delay: 1ms, discipline: shared}}", "is for central processors"},
      {"traffic: {c: {profile: {rates: [1/s, 2/s, 3/s], stay: [1s, 2s]}, send: GO}}",
       "one stay for each rate"},
      {"traffic: {c: {profile: {rates: [1/s], stay: 1s, interval: 1s}, send: GO}}", "keep one of them"},
      {"{params: {t: [0, 0]}, traffic: {c: {at: [0s], send: GO, set: {n: pick(t)}}}}", "one must be above 0"},
      {"require: [w.p100 < 1s]", "above 0 and below 100"},
      {"require: [w.within(20) > 80%]", "give it a unit"},
      {"require: [{each: 1s}]", "needs `that`"},
      {"require: [{each: 0s, that: calls.started > 0}]", "at least 1ns"},
  };
  for (const Misuse& misuse : misuses) {
    check_refused(three_lines + (misuse.text.starts_with('{') ? "<<: " : "") + misuse.text + "\n", 4, misuse);
  }
}

TEST_CASE("a wrong block is refused with its line and a remedy") {
  const std::vector<Misuse> misuses{
      {"{scope: shared, count: 100000001, states: {idle: {}}}", "at most 100000000"},
      {"{count: 0, states: {idle: {}}}", "at least 1"},
      {"{states: {idle: {GO: {cp: 100}}}}", "give the cost as a time"},
  };
  for (const Misuse& misuse : misuses) {
    check_refused("processors: {CP: {kind: central}}\nblocks: {X: " + misuse.text + "}\n", 2, misuse);
  }
}

TEST_CASE("a new word gives way to a name that the spec declares") {
  const Story run{R"(
params: {all: 1, index: 7, exp: [4, 5], pick: [8, 9], log: 3}
call: {id: 42}
traffic: {calls: {at: [0s], send: GO}}
blocks:
  X:
    timers: {end: 2s}
    states:
      idle:
        GO: {do: [{send: RING, to: LEG, index: all}, {start: end}, {send: LAST, to: self, after: 5s}]}
        end: {do: [{record: {id: call.id, tables: exp(1) + pick(0) + log}}]}
        LAST: {do: [{outcome: done}]}
  LEG: {count: 3, states: {idle: {RING: {do: [{record: {i: index}}]}}}}
measures: {stay: {from: GO, to: end}}
)"};
  CHECK(run.receivers("RING") == "LEG[1]@0");
  CHECK(run["i.mean"] == 7);
  CHECK(run["id.mean"] == 42);
  CHECK(run["tables.mean"] == 16);
  CHECK(run["stay.mean"] == 2);
}
