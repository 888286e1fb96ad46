#include "small_specs.hpp"

#include <vector>

#include <telsim/random/stream.hpp>

namespace {

using Texts = std::vector<std::string>;

/// Signals are numbered, and a transition sends only higher ones, so every call ends.
class Writer {
 public:
  explicit Writer(unsigned seed) : random_{seed, 0, "small spec"} {}

  std::string spec(int calls) {
    std::string text = "call: {flag: false}\npools: {p: " + pick({"1", "100", "100"}) + "}\n";
    text += "processors:\n  CP: {kind: central, instruction_time: 1ms, servers: " + pick({"1", "1", "2"}) +
            ", buffers: {HI: {level: " + pick({"1", "2"}) + "}, LO: {level: 1" + rarely(", capacity: 1") +
            "}}, default_buffer: LO}\n";
    text +=
        "  HW: {kind: hardware, delay: exponential(2ms)}\n  RP: {kind: regional, delay: exponential(3ms)}\n";
    text += "signals: {S" + pick({"2", "3", "4"}) + ": " +
            pick({"{}", "{}", "{buffer: HI}", "{direct: true}"}) + "}\n";
    text += "ports: {out: A, in: " + pick({"B", "R"}) +
            "}\nlinks: {L: {connect: {out: in}, delay: " + pick({"1ms", "exponential(2ms)"}) +
            rarely(", loss: 20%") + "}}\n";
    text += rarely("failures: {f: {of: " + pick({"CP, lose: true", "RP, lose: true", "L"}) +
                   ", every: exponential(20s), for: 4s}}\n");
    text += "traffic: {t: {every: 1min, burst: " + std::to_string(calls) +
            ", send: GO, to: A}}\nrun: {duration: 300min}\nblocks:\n";
    for (const std::string block : {"A", "B"}) {
      text += "  " + block + ":\n    processor: " + pick({"CP", "CP", "HW", "none"}) +
              "\n    vars: {n: 0, last: 0}\n    timers: {T: exponential(4ms)}\n    states:\n";
      text += "      idle:\n" + std::string{block == "A"
                                                ? "        GO: {cp: 1, do: [{outcome: done}, " + send(0) +
                                                      ", " + send(0) + ", " + action(0) + "]}\n"
                                                : ""};
      text += rules("idle") + "      busy:\n" + rules("busy") + "        BACK: {do: [" +
              rarely("{send: S5, to: self}") + "], next: idle}\n";
      text += "      any:\n        T: {do: [" + action(signal_count - 1) +
              "]}\n        GOT: {do: [{release: p}]}\n";
      text += pick({"        any: ignore\n", "        any: ignore\n", "        BACK: ignore\n"});
    }
    text += "  R:\n    processor: " + pick({"CP", "none"}) + "\n    scope: " + pick({"shared", "call"}) +
            "\n    states:\n      ready:\n";
    for (int signal = 1; signal <= signal_count; ++signal) {
      text += "        " + name(signal) + ": {do: [{send: " + name(signal) +
              ", to: " + pick({"B", "B", "B", "A"}) + "}]}\n";
    }
    return text + "  G:\n    scope: shared\n    states:\n      open: {ASK: {do: [{send: S5, to: sender}]" +
           rarely(", next: used") + "}}\n      used: {" + pick({"ASK: {next: open}", "OTHER: {}"}) + "}\n";
  }

 private:
  static constexpr int signal_count = 5;

  std::string pick(const Texts& options) { return options[random_.uniform_int(0, std::ssize(options) - 1)]; }
  std::string rarely(const std::string& text) { return random_.chance(0.2) ? text : ""; }
  static std::string name(std::int64_t signal) { return "S" + std::to_string(signal); }

  std::string send(int after) {
    if (after >= signal_count) {
      return "{set: {n: 1}}";
    }
    const std::string signal = name(random_.uniform_int(after + 1, signal_count));
    const std::string delay = pick({"2ms", "exponential(2ms)", "binomial(0.1, 1) * 5ms", "0s"});
    return pick(
        {"{send: " + signal + ", to: " + pick({"A", "B", "R", "out"}) + "}",
         "{send: " + signal + ", to: " + pick({"A", "B"}) + pick({"", ", after: '" + delay + "'"}) + "}",
         "{send: " + signal + ", to: " + pick({"A", "B", "R", "out"}) + "}",
         "{rp: J, to: RP, answer: " + signal + "}"});
  }

  std::string action(int after) {
    const std::string risk = pick({"{assert: not call.flag}", "{assert: n == 0}",
                                   "{set: {n: 0 / poisson(3)}}", "{start: T, after: 'uniform(-1ms, 9ms)'}"});
    const bool is_last = after >= signal_count - 1;
    return pick({send(after), send(after), is_last ? "{stop: T}" : "{start: T}", "{stop: T}",
                 "{set: {call.flag: true}}", "{set: {n: 1}}",
                 is_last ? "{set: {n: 0}}" : "{send: ASK, to: G}", "{seize: p, then: [{release: p}]}",
                 random_.chance(0.3) ? "{seize: p, wait: GOT}" : "{set: {n: 0}}",
                 random_.chance(0.5) && !(is_last && risk.starts_with("{start")) ? risk : "{set: {n: 0}}"});
  }

  std::string rules(const std::string& state) {
    std::string text;
    for (int signal = 1; signal <= signal_count; ++signal) {
      // The outcome tells in which order the signals came.
      const std::string witness = "{if: last == " + std::to_string(random_.uniform_int(0, signal_count)) +
                                  ", then: [{outcome: o" + std::to_string(++outcomes_) +
                                  "}]}, {set: {last: " + std::to_string(signal) + "}}, ";
      const std::string plain =
          "{cp: 2, do: [" + witness + action(signal) + "]" + pick({"", "", ", priority: true"}) + "}";
      const bool may_turn =
          signal < signal_count || state == "busy";  // Turning back may send the last signal.
      const std::string once =
          "[{when: not call.flag, cp: 3, do: [{assert: not call.flag}, {set: {call.flag: true}}]}, {}]";
      const std::string turn = state == "idle"
                                   ? "{cp: 1, do: [{send: BACK, to: self" + rarely(", after: 2ms") + "}, " +
                                         action(signal) + "], next: busy}"
                                   : "save";
      text += "        " + name(signal) + ": " +
              pick({plain, plain, may_turn ? turn : plain, may_turn ? turn : once, once, "ignore"}) + "\n";
    }
    return text;
  }

  telsim::Stream random_;
  int outcomes_ = 0;
};

}  // namespace

std::string small_spec(unsigned seed, int calls) {
  return Writer{seed}.spec(calls);
}
