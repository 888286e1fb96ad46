#include <vector>

#include <telsim/random/stream.hpp>

#include "small_specs.hpp"

namespace {

/// A call rings its legs, claims a line and seizes devices. Each step has a few forms, most of them nearly
/// right.
class IndividualsWriter {
 public:
  explicit IndividualsWriter(unsigned seed) : random_{seed, 0, "small spec of individuals"} {}

  std::string spec(int calls) {
    std::string text =
        "enums: {rank: [low, high]}\nparams: {mix: {low: 1, high: 1}, level: {low: 0, high: 1}}\n";
    text += "call: {rank: pick(mix), line: 'uniform_int(0, 1)'}\n";
    text += "pools: {p: " + pick({"1", "2", "3"}) + ", q: {size: " + pick({"1", "2"}) + ", count: 2}}\n";
    text += "processors: {CP: {kind: central, servers: " + pick({"1", "2"}) +
            pick({"", ", discipline: shared"}) + "}}\n";
    text += "ports: {out: CC, in: CC}\nlinks: {L: {connect: {out: in}, delay: exponential(2ms)" +
            pick({"", ", ordered: true"}) + "}}\n";
    text += "traffic: {t: {every: 1min, burst: " + std::to_string(calls) +
            ", send: GO, to: CC}}\nrun: {duration: 300min}\n";
    // One part at a time keeps the search small.
    const std::int64_t part = random_.uniform_int(0, 5);
    return text + "blocks:\n" + control(part) + (part == 0 ? legs() : part == 1 ? lines() : "");
  }

 private:
  std::string pick(const std::vector<std::string>& options) {
    return options[random_.uniform_int(0, std::ssize(options) - 1)];
  }

  std::string seizure(const std::string& pools) {
    return "{seize: " + pools + (pools == "p" ? "" : ", index: call.line") +
           pick({"", ", devices: 1 + level(call.rank)"}) + pick({"", "", ", leave: 1 - level(call.rank)"}) +
           ", priority: level(call.rank)" + pick({"", ", preempt: CUT"});
  }

  std::string control(std::int64_t part) {
    const std::string pools = pick({"p", "q", "[p, q]"});
    const std::string release = "{release: " + pools + "}";
    const std::string resize = pick({"", "", ", {resize: p, to: 1 + level(call.rank)}"});
    const std::string start =
        part == 0   ? "{send: RING, to: LEG, index: " + pick({"all", "call.line"}) + "}"
        : part == 1 ? "{send: CLAIM, to: LINE, index: call.line}, {start: T}"
        : part == 2 ? "{send: FIRST, to: out}, {send: SECOND, to: out}"
        : part == 3 ? seizure(pools) + ", then: [{start: hold}], else: [{outcome: blocked}]}" + resize
                    : seizure(pools) + ", wait: GOT}" + pick({"", ", {start: patience}"}) + resize;
    return "  CC:\n    processor: " + pick({"CP", "none"}) +
           "\n    vars: {n: 0}\n    timers: {T: exponential(4ms), hold: exponential(4ms), patience: "
           "exponential(4ms)}\n"
           "    states:\n      idle:\n        GO: {cp: 1ms, do: [{outcome: done}, " +
           start +
           "]}\n"
           "        GOT: {cp: 1ms, do: [" +
           pick({"", "{stop: patience}, ", "{stop: patience}, "}) +
           "{start: hold}]}\n"
           "        patience: {cp: 1ms, do: [" +
           release +
           ", {outcome: abandoned}]}\n"
           "        hold: {cp: 1ms, do: [" +
           release +
           "]}\n"
           "        CUT: {cp: 1ms, do: [" +
           pick({"", "{stop: hold}, ", "{stop: hold}, "}) +
           "{stop: patience}, {outcome: cut}]}\n"
           "        FIRST: {do: [{set: {n: 1}}]}\n        SECOND: {do: [{assert: n == 1}]}\n"
           "        OK: {cp: 1ms, do: [{if: n == 0 and sender.index == 1, then: [{outcome: second}]}, {set: "
           "{n: 1}}" +
           (part == 0 ? ", {send: CANCEL, to: LEG, index: all}" : "") +
           "]}\n"
           "        T: {do: [" +
           (part == 1 ? "{send: CLEAR, to: LINE, index: call.line}" : "") +
           "]}\n"
           "        OUT: {do: [" +
           pick({"", "{stop: T}, "}) + "{outcome: displaced}]}\n";
  }

  std::string legs() {
    return "  LEG:\n    count: 2\n    timers: {T: exponential(3ms)}\n    states:\n"
           "      idle: {RING: {cp: 1ms, do: [{start: T}], next: ringing}" +
           pick({"", ", CANCEL: ignore", ", CANCEL: ignore"}) +
           "}\n"
           "      ringing: {T: {cp: 1ms, do: [{send: OK, to: CC}], next: idle}, CANCEL: " +
           pick({"{do: [{stop: T}], next: idle}", "{next: idle}", "{do: [{stop: T}]}", "save"}) + "}\n";
  }

  std::string lines() {
    const std::string taken = pick({"save", "{do: [{send: OUT, to: sender}]}",
                                    "{do: [{send: OUT, to: CC, call: owner}, {set: {owner: call.id}}]}"});
    const std::string own = taken.find("owner") != std::string::npos ? "do: [{set: {owner: call.id}}], " : "";
    return "  LINE:\n    scope: shared\n    count: 2\n    vars: {owner: 0}\n    states:\n      free: {CLAIM: "
           "{cp: 1ms, " +
           own + "next: taken}" + pick({"", ", CLEAR: ignore"}) + "}\n      taken: {CLAIM: " + taken +
           ", CLEAR: {next: free}}\n";
  }

  telsim::Stream random_;
};

}  // namespace

std::string small_spec_of_individuals(unsigned seed, int calls) {
  return IndividualsWriter{seed}.spec(calls);
}
