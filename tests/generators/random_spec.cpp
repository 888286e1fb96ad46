#include "random_spec.hpp"

#include <vector>

#include <telsim/random/stream.hpp>

namespace {

using Texts = std::vector<std::string>;

const Texts blocks{"class", "a-b", "Växel 1", "EOF"};
const Texts signal_names{"int", "SIG-A", "SIG A", "NULL", "å"};
const Texts states{"default", "On", "st_mtime"};

/// One at a time for each call, so that its release is of that one.
const std::string ranked_seizure =
    "{if: not call.asked, then: [{set: {call.asked: true}}, {seize: [wide, lines], index: pick(odds), "
    "devices: need(call.kind), leave: \"if(call.flag, 1, 0)\", priority: \"$n\", preempt: LOST, wait: "
    "MORE}]}";

/// Whatever makes more work counts the call's hops, so that the call ends.
std::string counted(const std::string& work) {
  return "{if: call.hops < 12, then: [{set: {call.hops: call.hops + 1}}, " + work + "]}";
}

/// `$x` in a form stands for a part that is made at random: see part().
class Writer {
 public:
  explicit Writer(unsigned seed) : random_{seed, 0, "spec"} {}

  std::string spec() {
    std::string text = R"yaml(name: "A \"random\" spec \\ */ ??/"
enums: {kind: [new, "a*/b", delete]}
params: {risk: 0, k: 3, pace: 2ms, rate: 40/s, steps: [1, 2.5, 4], need: {new: 1, "a*/b": 2, delete: 3}, odds: [3, 1]}
call: {hops: 0, weight: "uniform(1, 2)", flag: false, kind: pick(need), asked: false}
signals:
  int: {fields: {x: 1.5, t: 1ms}, buffer: JBA}
  SIG-A: {fields: {x: 2, t: 0s}, buffer: JBC}
  SIG A: {fields: {x: 0, t: 3ms}, direct: true}
  NULL: {fields: {x: -1, t: 2us}}
  å: {fields: {x: k, t: pace}}
processors:
  CP: {kind: central, instruction_time: 10us, servers: 2}
  RP: {kind: regional, delay: exponential(pace), count: 3, servers: 1, scan: 1ms}
  HW: {kind: hardware, delay: "uniform(0s, pace)"}
  SHARED: {kind: central, discipline: shared, servers: 2}
pools: {few: 2, wide: {size: [4, 3, 5], interval: 100ms, repeat: true}, lines: {size: 3, count: 2}}
traffic:
  poisson: {rate: rate, send: int, to: class, with: {x: "uniform(0, 4)"}, set: {flag: chance(0.5)}}
  regular: {every: 30ms + exponential(1ms), burst: "uniform_int(0, 2)", send: å, to: a-b}
  bursts: {profile: {rates: [1/s, rate], stay: exponential(100ms), repeat: true}, send: RING, to: LEG, index: all}
  members: {sources: LINE.count, idle: (1 + index) * 100ms, send: CLAIM, to: LINE, index: index}
measures: {across: {from: int, to: SIG-A}, stay: {from: start, to: [MORE, end]}}
require: ["stay.within(5ms) >= 0", {each: 250ms, that: stay.p99.9 < 1h}]
run: {warmup: 100ms, duration: 1s, replications: 2, by: call.kind}
blocks:
  LEG:
    processor: SHARED
    count: 3
    vars: {turn: index + 1}
    states: {idle: {RING: {cp: "turn * exponential(200us)", do: [{send: CLAIM, to: LINE, index: index}]}, any: {cp: 50us}}}
  LINE:
    processor: SHARED
    scope: shared
    count: 4
    vars: {owner: 0}
    periodic: {SCAN: (1 + index) * 100ms}
    states:
      idle:
        CLAIM: {cp: 100us, do: [{set: {owner: call.id}}, {record: {line: index + sender.index}}]}
        SCAN: {when: owner != 0, do: [{send: HINT, to: LEG, index: all, call: owner}]}
)yaml";
    for (std::size_t i = 0; i < blocks.size(); ++i) {
      text += "  " + blocks[i] + ":\n    processor: " + Texts{"CP", "CP", "none", "HW"}[i] + "\n" +
              "    vars: {v: 1, errno: \"normal(0, 1)\", held: false}\n    timers: {tick: "
              "exponential(pace)}\n    states:\n";
      for (const std::string& state : states) {
        text += "      " + state + ":\n";
        for (const std::string& signal : signal_names) {
          // The first state takes everything, so that each call gets going.
          const std::string rule = pick({"$R", "$R", "[{when: \"$b\", cp: 5, do: [$A]}, $R]",
                                         state == states[0] ? "$R" : pick({"save", ""})});
          text += rule.empty() ? "" : "        " + signal + ": " + expand(rule, 2) + "\n";
        }
      }
      text += expand(
          "      any:\n        tick: {cp: \"v * v\", do: [{outcome: late}], next: $s}\n        GOT: {do: "
          "[{release: few}]}\n"
          "        MORE: {do: [{release: [wide, lines]}, {set: {call.asked: false}}]}\n"
          "        LOST: {do: [{set: {call.asked: false}}]}\n"
          "        any: {when: chance(0.9), do: [{outcome: other}], next: default}\n",
          2);
    }
    return text;
  }

 private:
  std::string pick(const Texts& options) { return options[random_.uniform_int(0, std::ssize(options) - 1)]; }

  std::string expand(const std::string& form, int depth) {
    std::string text;
    for (std::size_t i = 0; i < form.size(); ++i) {
      text += form[i] == '$' ? part(form[++i], depth) : std::string{form[i]};
    }
    return text;
  }

  std::string part(char kind, int depth) {
    const bool is_leaf = depth <= 0;
    switch (kind) {
      case 'B':
        return pick(blocks);
      case 'S':
        return pick(signal_names);
      case 's':
        return pick(states);
      case 'K':
        return expand(counted("{send: $S, to: $B}"), depth);
      case 'X':
        return "{if: chance(risk), then: [" +
               pick({"{release: few}", "{assert: v > 100}", "{set: {v: \"1 / (k - 3) + steps(7)\"}}",
                     "{start: tick, after: -pace}", "{send: RING, to: LEG, index: k}",
                     "{set: {v: \"pow(-k, 0.5)\"}}", "{seize: wide, devices: k / 2, wait: MORE}"}) +
               "]}";
      case 'R':
        return expand(pick({"{cp: 20, do: [$K, $A, $A, $A], next: $s}",
                            "{cp: \"min(50, abs($n))\", do: [$A, $X, $K]}"}),
                      depth);
      case 'n':
        return expand(is_leaf ? pick({"k",
                                      "0.1",
                                      "-2",
                                      "v",
                                      "errno",
                                      "call.weight",
                                      "signal.x",
                                      "few.free",
                                      "few.busy",
                                      "few.queue",
                                      "CP.queue",
                                      "RP.queue(1)",
                                      "RP.count",
                                      "steps(uniform_int(0, 2))",
                                      "poisson(2)",
                                      "(now * rate)",
                                      "triangular(0, 3, 1)",
                                      "need(call.kind)",
                                      "pick(odds)",
                                      "empirical(steps)",
                                      "histogram(steps, odds)",
                                      "steps.count",
                                      "LEG.count",
                                      "wide.size",
                                      "lines.free(1)",
                                      "lines.queue(lines.least_loaded)",
                                      "lines.count",
                                      "RP.least_loaded",
                                      "SHARED.queue",
                                      "SHARED.servers",
                                      "mod(call.id, 5)"})
                              : pick({"($n + $n)", "($n - $n * $n)", "-$n", "($n / (1 + abs($n)))",
                                      "mod($n, 3)", "min($n, $n)", "max($n, $n)", "floor($n)",
                                      "sqrt(abs($n))", "ceil($n / 7)", "($d / pace)", "exp(min(3, $n))",
                                      "log(1 + abs($n))", "pow(abs($n), 2)", "if($b, $n, $n)"}),
                      depth - 1);
      case 'd':
        return expand(pick({"pace", "signal.t", "exponential(1ms)", "lognormal(1ms, 1ms)", "erlang(2ms, 3)",
                            "(1 / rate)", "0s", "min(CP.busy_time, 1ms / 3)"}),
                      depth - 1);
      case 'b':
        return expand(is_leaf ? pick({"chance(0.5)", "call.flag", "held", "sender == $B", "sender != RP",
                                      "CP.up", "call.kind == delete", "pick(need) != call.kind"})
                              : pick({"$n < $n", "$n >= $n", "$n == $n", "$d <= $d", "$d > $d", "($b and $b)",
                                      "($b or $b)", "(not $b)", "(($b) != ($b))", "if($b, $b, $b)"}),
                      depth - 1);
      default:
        return action(depth);
    }
  }

  /// Each kind in turn, so that all are used.
  std::string action(int depth) {
    const Texts forms{
        counted("{send: $S, to: $B}"),
        counted("{send: $S, to: $B, after: \"$d\", with: {x: \"$n\", t: \"$d\"}}"),
        counted("{if: sender == $B, then: [{send: $S, to: sender}], else: [{send: $S, to: self}]}"),
        counted("{rp: job, to: RP, index: \"uniform_int(0, 2)\", answer: $S, with: {x: 3}}"),
        counted("{spawn: $S, to: $B, after: \"$d\", set: {hops: call.hops + 6}}"),
        "{rp: job, to: RP, index: 0}",
        "{start: tick}",
        "{start: tick, after: \"$d\"}",
        "{stop: tick}",
        "{assert: call.hops >= 0}",
        "{set: {v: \"min(9, max(-9, $n))\", held: \"$b\", call.flag: not held}}",
        "{seize: few, wait: GOT}",
        ranked_seizure,
        "{resize: lines, index: " + pick({"all", "pick(odds)"}) + ", to: \"uniform_int(3, 4)\"}",
        "{resize: " + pick({"CP", "SHARED", "RP, index: all", "RP, index: 1"}) +
            ", to: \"uniform_int(1, 3)\"}",
        counted("{send: RING, to: LEG, index: " + pick({"all", "pick(steps)"}) + ", after: \"$d\"}"),
        "{send: CLAIM, to: LINE, index: \"uniform_int(0, 3)\", call: \"max(1, call.id - 1)\"}",
        "{set: {call.kind: \"if($b, new, pick(need))\"}}",
        "{next: $s}",
        "{outcome: o-k}",
        "{record: {number: \"$n\", time: \"$d\", truth: \"$b\"}}",
        "{if: \"$b\", then: [$A], else: [$A]}",
        "{choose: [{weight: 1, do: [$A]}, {weight: \"abs($n)\", do: [$A]}, {weight: 0.5}]}",
        "{seize: few, then: [$A, {release: few}], else: [$A]}",
    };
    constexpr std::size_t nesting_forms = 3;
    std::size_t form = turn_++ % forms.size();
    form = depth <= 0 && form + nesting_forms >= forms.size() ? random_.uniform_int(0, 4) : form;
    return expand(forms[form], form + nesting_forms >= forms.size() ? depth - 1 : 2);
  }

  telsim::Stream random_;
  std::size_t turn_ = 0;
};

}  // namespace

std::string random_spec(unsigned seed) {
  return Writer{seed}.spec();
}
