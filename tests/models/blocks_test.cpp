// The block types in blocks/. Times in the logs are milliseconds.
#include <support/erlang.hpp>
#include <support/traced_run.hpp>

using support::Kind;
using support::TracedRun;

namespace {

/// Calls ask a gate of this type. In a window they stay for `stay`.
std::string gated(const std::string& type, const std::string& arguments, const std::string& arrivals) {
  const std::string leave = type == "window" ? ", {send: LEAVE, to: GATE, after: stay}" : "";
  return "include: [telsim:blocks/" + type + ".yaml]\nparams: {stay: 10ms}\n" +  //
         "traffic: {s: {" + arrivals + ", send: GO}}\n" +                        //
         "blocks:\n  GATE: {type: " + type + ", with: {" + arguments + "}}" + R"(
  X:
    states:
      idle:
        GO: {do: [{send: ADMIT, to: GATE}]}
        REFUSED: {do: [{outcome: refused}]}
        ADMITTED: {do: [{outcome: admitted})" +
         leave + "]}\n";
}

using Times = std::vector<double>;

/// A subscriber calls a network that does `reply` with each SETUP.
TracedRun subscriber(const std::string& reply, const std::vector<std::string>& settings = {}) {
  return TracedRun{R"(
include: [telsim:blocks/subscriber.yaml]
traffic: {s: {at: [0s], send: DIAL, to: A}}
blocks:
  A: {type: subscriber, with: {peer: N, patience: 10ms, talk: 100ms, redial_share: 1, redial_after: 5ms}}
  N: {states: {idle: {CLEAR: {}, SETUP: {do: [)" +
                       reply + "]}}}}",
                   {},
                   settings};
}

TracedRun transaction(const std::string& more_actions) {
  return TracedRun{R"(
include: [telsim:blocks/transaction.yaml]
traffic: {s: {at: [0s], send: GO}}
blocks:
  T: {type: transaction, with: {user: U, peer: P, request: BYE}}
  P: {states: {idle: {BYE: {}}}}
  U: {states: {idle: {TIMEOUT: {}, GO: {do: [{outcome: done}, {send: BEGIN, to: T})" +
                   more_actions + "]}}}}"};
}

}  // namespace

TEST_CASE("a window admits calls while fewer than its size are inside") {
  const TracedRun run{gated("window", "size: 2", "at: [0ms, 1ms, 2ms, 10.5ms, 10.6ms, 12ms]")};
  CHECK(run.times_sent("ADMITTED") == Times{0, 0.001, 0.0105, 0.012});
}

TEST_CASE("call gapping refuses every call for a time after one that it admits") {
  const TracedRun run{gated("call_gap", "gap: 10s", "at: [0s, 4s, 9s, 10s, 19s, 35s, 44s]")};
  CHECK(run.times_sent("ADMITTED") == Times{0, 10, 35});
}

TEST_CASE("a leaky bucket lets a burst of five through, and then one call in each interval") {
  const std::string rate = GENERATE("1/s", "3/s", "7/min", "1100/s");
  CHECK(TracedRun{gated("leaky_bucket", "rate: " + rate,
                        "at: [1s, 1h], burst: 9")}["outcome.admitted.count"] == 10);

  // With a call every half second the bucket gains half a second each time, until it holds 4 s at time 4.5.
  const TracedRun run{gated("leaky_bucket", "rate: 1/s", "every: 0.5s, limit: 14")};
  CHECK(run.times_sent("REFUSED") == Times{5, 6, 7});
}

TEST_CASE("a gate that is not enabled admits every call") {
  const auto [type, arguments] = GENERATE(table<std::string, std::string>(
      {{"window", "size: 1"}, {"call_gap", "gap: 1s"}, {"leaky_bucket", "rate: 1/s"}}));
  CHECK(TracedRun{gated(type, arguments + ", enabled: false",
                        "at: [0s], burst: 9")}["outcome.admitted.count"] == 9);
}

TEST_CASE("the gates admit the share of Poisson calls that theory gives", "[long]") {
  const auto check = [](const std::string& type, const std::string& arguments, double admitted) {
    const telsim::Spec spec =
        telsim::parse_spec(gated(type, arguments, "rate: 300/s"), {"run.duration=100s"});
    support::check_agrees(support::simulate(spec, 10), "outcome.admitted.share", admitted);
  };
  check("window", "size: 3", 1 - support::erlang_b(3, 3));
  // Each admitted call brings 300/s * 10 ms refused ones.
  check("call_gap", "gap: 10ms", 1.0 / 4);
  check("leaky_bucket", "rate: 100/s, tolerance: 0", 1.0 / 4);
  // With a tolerance of one interval it is M/D/1 with room for two, which admits 1 / (load + exp(-load)).
  check("leaky_bucket", "rate: 300/s, tolerance: 1", 1 / (1 + std::exp(-1)));
}

TEST_CASE("a subscriber talks after an answer, and then clears") {
  const TracedRun run = subscriber("{send: ALERTING, to: A}, {send: ANSWER, to: A, after: 9ms}");
  CHECK(run.arrivals("N") == "SETUP@0 CLEAR@109");
  CHECK(run.log(Kind::call_end) == "completed@109");
  CHECK(subscriber("{send: ANSWER, to: A}, {send: RELEASED, to: A, after: 7ms}").log(Kind::call_end) ==
        "completed@7");
}

TEST_CASE("a subscriber who is refused, or loses patience, dials again up to the limit") {
  const TracedRun late = subscriber("{send: ANSWER, to: A, after: 11ms}");
  CHECK(late.arrivals("N") == "SETUP@0 CLEAR@10 SETUP@15 CLEAR@25 SETUP@30 CLEAR@40");
  CHECK(late["outcome.abandoned.count"] == 3);
  CHECK(late["signals.unhandled"] == 0);

  const std::string refusal = "{send: RELEASED, to: A}";
  CHECK(subscriber(refusal).log(Kind::call_end) == "refused@0 refused@5 refused@10");
  CHECK(subscriber("{outcome: busy}, " + refusal, {"blocks.A.with.attempts=1"}).log(Kind::call_end) ==
        "busy@0");

  // A caller makes 1, 2 or 3 attempts, with chances of 1/2, 1/4 and 1/4: mean 7/4, variance 11/16.
  const TracedRun many = subscriber(refusal, {"blocks.A.with.redial_share=50%", "traffic.s.burst=800"});
  CHECK(many["calls.started"] == Approx(1400).margin(4 * std::sqrt(800 * 11.0 / 16)));
}

TEST_CASE("an unanswered transaction sends 11 times, at most 4 s apart, and fails at 32 s") {
  const TracedRun run = transaction("");
  CHECK(run.times_sent("BYE") == Times{0, 0.5, 1.5, 3.5, 7.5, 11.5, 15.5, 19.5, 23.5, 27.5, 31.5});
  CHECK(run.times_sent("TIMEOUT") == Times{32});
}

TEST_CASE("a transaction that is ended sends no more, and can begin again") {
  const TracedRun run = transaction(
      ", {send: END, to: T, after: 2s}, {send: BEGIN, to: T, after: 10s}, {send: END, to: T, after: 11s}");
  CHECK(run.times_sent("BYE") == Times{0, 0.5, 1.5, 10, 10.5});
  CHECK(run.times_sent("TIMEOUT").empty());
}

TEST_CASE("a type's variable hides a parameter of the same name, but not from the arguments") {
  const std::string spec = R"(
params: {left: 7}
traffic: {s: {at: [0s], send: GO, to: A}}
types:
  T:
    params: {given: }
    vars: {left: 1}
    states: {idle: {GO: {do: [{set: {left: left + 1}}, {record: {own: left, passed: given}}, {outcome: done}]}}}
blocks:
  A: {type: T, with: {given: left}}
)";
  const support::TracedRun run{spec};
  CHECK(run["own.mean"] == 2);
  CHECK(run["passed.mean"] == 7);
  CHECK_THROWS_WITH(telsim::parse_spec(spec, {"blocks.A.timers={t: left * 1s}"}),
                    Contains("'left' is a parameter"));
  CHECK_THROWS_WITH(telsim::parse_spec(spec + "  B: {type: A}"),
                    Contains("A is itself made from the type T"));
  CHECK_THROWS_WITH(telsim::parse_spec(spec, {"blocks.A.with.given=given"}),
                    Contains("a parameter of the type"));
}
