// Native actions, native blocks, and Boost.MSM machines. MSM is slow to compile, so the machines that are
// tested here are the one that telsim ships and the one in examples/.
#include <mixing/recorder.hpp>
#include <support/specs.hpp>
#include <telsim/study/single_run.hpp>

using namespace telsim;

namespace {

RunResult run(const Spec& spec, Recorder& trace) {
  return detail::run_replication(spec, 0, {.observer = &trace});
}

constexpr const char* with_action = R"(
params: {limit: 3/s}
processors: {CP: {kind: central, instruction_time: 1ms}, RP: {kind: regional, delay: 5ms}}
pools: {lines: 1}
signals: {GO: {fields: {lag: 40ms}}, JOB: {}}
call: {wait: 0s, flag: false}
outcomes: [done]
traffic: {source: {at: [1s], send: GO, to: A}}
measures: {noted: {like: 0s}}
blocks:
  A:
    vars: {count: 2}
    timers: {T: 100ms, U: }
    states:
      idle:
        GO: {cp: 10, do: [{native: act}]}
        T, U, BACK, HELD, NEW: {do: [{outcome: done}]}
)";

RunResult run_action(const Natives::Action& action, Recorder& trace) {
  return run(parse_spec(with_action).with(Natives{}.add_action("act", action)), trace);
}

/// Takes OPEN and SHUT in turn, and saves PASS while it is shut.
class Gate final : public NativeBlock {
 public:
  Verdict offer(const Transition& transition) override {
    const std::string_view signal = transition.signal();
    if (signal == "PASS" && !is_open_) {
      return {Verdict::Kind::save};
    }
    if (signal == "NOISE" || signal == "STRAY") {
      return {signal == "NOISE" ? Verdict::Kind::ignore : Verdict::Kind::unhandled};
    }
    return {Verdict::Kind::take, transition.setting("cost")};
  }
  void run(Transition& transition) override {
    is_open_ = transition.signal() != "SHUT";
    transition.outcome("done");
  }
  std::string state() const override { return is_open_ ? "open" : "shut"; }
  bool is_at_rest() const override { return !is_open_; }

 private:
  bool is_open_ = false;
};

constexpr const char* with_gate = R"(
params: {shuts: true}
processors: {CP: {kind: central, instruction_time: 1ms}}
outcomes: [done]
traffic: {source: {at: [0s], send: GO, to: DRIVER}}
blocks:
  G: {native: gate, with: {cost: 10}}
  DRIVER:
    processor: none
    states:
      idle:
        GO:
          do:
            - {send: PASS, to: G}
            - {send: NOISE, to: G}
            - {send: STRAY, to: G}
            - {send: OPEN, to: G, after: 1s}
            - {send: STRAY, to: G, after: 2s}
            - {if: shuts, then: [{send: SHUT, to: G, after: 3s}]}
)";

// Both ends are supervised. A test's round trip takes 20 ms, so NEAR tests at 1000, 2020, 3040 ms and so on.
constexpr const char* supervised = R"(
include: [telsim:blocks/link_supervision.yaml]
params: {outage: 300ms, lag: 10ms, blocks_at: 1h}
processors: {CP: {kind: central, instruction_time: 1ms}}
ports: {near: NEAR, far: FAR}
links: {L: {connect: {near: far}, delay: lag}}
failures: {cut: {of: L, at: [2s], for: outage}}
traffic: {calls: {at: [500ms, 2250ms, 2300ms, 3s, 6s], send: GO, to: USER}}
blocks:
  NEAR: {type: link_supervision, with: {peer: near, cost: 0}}
  FAR: {type: link_supervision, with: {peer: far, interval: 1h, cost: 0}}
  USER:
    states:
      idle:
        GO: {do: [{send: LINK_REQUEST, to: NEAR}]}
        LINK_GRANTED: {do: [{outcome: granted}]}
        LINK_REFUSED: {do: [{outcome: refused}]}
  OPERATOR:
    scope: shared
    init:
      - {send: LINK_BLOCK, to: NEAR, after: blocks_at}
      - {send: LINK_UNBLOCK, to: NEAR, after: blocks_at + 1s}
    states: {idle: {}}
run: {duration: 7s}
)";

/// What examples/digit_receiver prints.
std::string digit_receiver(const std::string& arguments) {
  const support::TempFolder folder;
  const std::string command =
      "'" DIGIT_RECEIVER "' " + arguments + " examples/digit_receiver.yaml >'" + folder.path("out") + "'";
  CHECK(std::system(command.c_str()) == 0);
  return folder.read("out");
}

/// The mean of a metric in the JSON of `run`.
double mean_in(const std::string& json, const std::string& metric) {
  const std::size_t mean = json.find("\"mean\":", json.find('"' + metric + '"'));
  REQUIRE(mean != std::string::npos);
  return std::stod(json.substr(mean + 7));
}

}  // namespace

TEST_CASE("a native action sees its transition, and can do what the language can") {
  Recorder trace;
  run_action(
      [](Transition& t) {
        CHECK(t.now() == 1.01);
        CHECK(t.call() == 1);
        CHECK(t.block() == "A");
        CHECK(t.signal() == "GO");
        CHECK(t.sender() == "source");
        CHECK(t.parameter("limit") == 3);
        CHECK(t.get("count") == 2);
        t.set("call.wait", t.field("lag"));
        t.set("call.flag", 7);
        CHECK(t.get("call.wait") == 0.04);
        CHECK(t.get("call.flag") == 1);
        t.start("T");
        t.stop("T");
        t.start("U", 0.2);
        t.rp("JOB", "RP", "BACK");
        t.spawn("NEW", "self", {.after = 1});
        CHECK(t.seize("lines"));
        t.seize("lines", "HELD");  // The second release withdraws it.
        t.release("lines");
        t.release("lines");
        t.record("noted", 1.5);
      },
      trace);
  CHECK(trace.of("timeout") == Lines{"1210 U"});
  CHECK(trace.of("rp_answer") == Lines{"1015 BACK"});
  CHECK(trace.of("signal") == Lines{"1000 GO", "2010 NEW"});
  CHECK(trace.of("call_end") == Lines{"1210 done", "2010 done"});
}

TEST_CASE("a native action's misuse stops the run with the place") {
  const auto check = [](const Natives::Action& action, const char* complaint) {
    Recorder trace;
    CHECK_THROWS_WITH(run_action(action, trace),
                      Contains(complaint) && Contains("spec.yaml:16") && Contains("call 1, block A"));
  };
  check([](Transition& t) { t.send("GOO", "A"); }, "did you mean 'GO'");
  check([](Transition& t) { t.spawn("GO", "A", {.with = {{"log", 1}}}); }, "did you mean 'lag'");
  check([](Transition& t) { t.send("GO", "A", {.after = -1}); }, "negative delay");
  check([](Transition& t) { t.send("GO", "A", {.index = 1}); }, "A is no port");
  check([](Transition& t) { t.start("U"); }, "has no duration");
  check([](Transition& t) { t.start("GO"); }, "not among the block's `timers`");
  check([](Transition& t) { t.rp("JOB", "CP"); }, "is a central processor");
  check([](Transition& t) { t.set("count", no_value); }, "finite");
  Recorder trace;
  CHECK_THROWS_WITH(run(parse_spec(with_action), trace), Contains("no native action 'act'"));
}

TEST_CASE("a native block takes, saves, ignores and stalls like any other") {
  const Natives natives = Natives{}.add_block<Gate>("gate");
  Recorder trace;
  const RunResult result = run(parse_spec(with_gate).with(natives), trace);
  CHECK(trace.of("saved") == Lines{"0 PASS"});
  CHECK(trace.of("ignored") == Lines{"0 NOISE"});
  CHECK(trace.of("cp_answer") == Lines{"1010 OPEN", "1020 PASS", "3010 SHUT"});
  CHECK(trace.of("state") == Lines{"1010 open", "3010 shut"});
  CHECK(trace.of("call_end") == Lines{"3010 done"});
  CHECK(cp_seconds(result, "G", "PASS") == Approx(0.01));
  REQUIRE(result.unhandled.size() == 2);
  CHECK(result.unhandled[0].state != result.unhandled[1].state);

  const RunResult left_open = run(parse_spec(with_gate, {"shuts=false"}).with(natives), trace);
  CHECK(left_open.stalls.at(0).detail == "G is left in open");
}

TEST_CASE("link supervision holds requests back while in doubt, and grants them in order") {
  Recorder trace;
  const RunResult result = run(parse_spec(supervised), trace);
  // The tests of 2020 and 2220 are lost, and that of 2420 is answered.
  CHECK(trace.of("state") == Lines{"2220 InService(Doubtful), Open", "2440 InService(Working), Open"});
  CHECK(trace.of("saved") == Lines{"2250 LINK_REQUEST", "2300 LINK_REQUEST"});
  CHECK(trace.of("call_end") ==
        Lines{"500 granted", "2440 granted", "2440 granted", "3000 granted", "6000 granted"});
  CHECK(result.unhandled.empty());
}

TEST_CASE("link supervision gives up after three misses, and needs two answers to come back") {
  Recorder trace;
  run(parse_spec(supervised, {"outage=1s"}), trace);
  CHECK(trace.of("state") ==
        Lines{"2220 InService(Doubtful), Open", "2620 OutOfService, Open", "4660 InService(Working), Open"});
  CHECK(trace.of("call_end") ==
        Lines{"500 granted", "2620 refused", "2620 refused", "3000 refused", "6000 granted"});
}

TEST_CASE("blocking a link refuses requests, also those that the other region defers") {
  Recorder trace;
  run(parse_spec(supervised, {"blocks_at=2270ms"}), trace);
  CHECK(trace.of("call_end") ==
        Lines{"500 granted", "2270 refused", "2300 refused", "3000 refused", "6000 granted"});
}

TEST_CASE("answers that come after the timeout do not keep a link in service") {
  Recorder trace;
  const RunResult result = run(parse_spec(supervised, {"lag=150ms", "outage=1ms"}), trace);
  CHECK(trace.of("state") == Lines{"1200 InService(Doubtful), Open", "1600 OutOfService, Open"});
  CHECK(result.unhandled.empty());
}

TEST_CASE("a machine's effects come with the CP answer") {
  Recorder trace;
  const RunResult result =
      run(parse_spec(supervised, {"blocks.NEAR.with.cost=7", "--duration=900ms"}), trace);
  CHECK(trace.of("signal", "LINK") == Lines{"500 LINK_REQUEST", "507 LINK_GRANTED"});
  CHECK(cp_seconds(result, "NEAR", "LINK_REQUEST") == Approx(0.007));
}

TEST_CASE("the telsim program knows the shipped machine, and offers it for a slip") {
  const support::Outcome shipped = support::telsim_command({"trace", "telsim:specs/link_supervision.yaml"});
  CHECK(shipped.status == 0);
  CHECK_THAT(shipped.out, Contains("LINK_GRANTED"));
  const support::Outcome foreign = support::telsim_command({"run", "examples/digit_receiver.yaml"});
  CHECK(foreign.status == 2);
  CHECK_THAT(foreign.err, Contains("no native block 'digit_receiver'") && Contains("link_supervision"));
}

TEST_CASE("a user's program runs its own machine with the whole command line") {
  CHECK_THAT(digit_receiver("trace"), Contains("Connecting") && Contains("Collecting"));
  const auto run_one_call = [](const std::string& settings) {
    return digit_receiver("run --json --set traffic.lines.limit=1 " + settings);
  };
  const std::string plain = run_one_call("");
  CHECK(mean_in(plain, "number.mean") == 123);
  CHECK(mean_in(plain, "CP.utilization") == Approx((30 + 3 * 20 + 100) * 10e-6 / 600));
  CHECK(mean_in(run_one_call("--set keys=2"), "outcome.incomplete.count") == 1);

  // All three digits are deferred, and the timeout behind them, which goes when its timer is restarted.
  const std::string late = run_one_call("--set connect_time=10s");
  CHECK(mean_in(late, "number.mean") == 123);
  CHECK(mean_in(late, "signals.unhandled") == 0);
  // Here the timeout is deferred ahead of the digits, and so comes first.
  const std::string silent = run_one_call("--set connect_time=10s --set first_key=6s");
  CHECK(mean_in(silent, "outcome.incomplete.count") == 1);
  CHECK(mean_in(silent, "signals.unhandled") == 3);
}
