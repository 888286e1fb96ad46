// In Z.120 the order of each instance's events is all that tells what came first.
#include <charts/helpers.hpp>

using namespace charts;

namespace {

/// The events of one instance, without their comments.
std::string events_of(const std::string& chart, const std::string& instance) {
  std::string events;
  const std::string start = "  " + instance + ": ";
  for (const std::string& line : lines_with(chart, start)) {
    const std::string event =
        line.substr(start.size(), std::min(line.find(" comment"), line.find(';')) - start.size());
    if (!event.ends_with("instance")) {
      events += (events.empty() ? "" : "; ") + event;
    }
  }
  return events;
}

std::string z120(const std::string& spec, Lines options = {}) {
  options.insert(options.end(), {"--all", "--format", "z120"});
  return trace(spec, options).out;
}

// PING and PONG both leave at 0. PING arrives at 5 ms, and PONG at 7 ms.
const std::string crossing = R"(
traffic: {calls: {at: [0s], send: GO}}
blocks:
  A: {states: {idle: {GO: {do: [{send: WAKE}, {send: PING, after: 5ms}]}, PONG: {do: [{outcome: done}]}}}}
  B: {states: {idle: {WAKE: {do: [{send: PONG, after: 7ms}]}, PING: {}}}}
)";

// ONE is at the RP from 2 to 3 ms, and its answer is back at 5 ms. TWO is on the bus from 4 to 6 ms.
const std::string over_bus = R"(
processors: {RP: {kind: regional, delay: 1ms, bus: RPB}}
links: {RPB: {delay: 2ms}}
traffic: {calls: {at: [0s], send: GO}}
blocks:
  X:
    timers: {wait: 4ms}
    states: {idle: {GO: {do: [{rp: ONE, answer: DONE}, {start: wait}]}, wait: {do: [{rp: TWO}]}, DONE: {}}}
)";

}  // namespace

TEST_CASE("Z.120: messages that cross are each sent before the other is received") {
  const std::string chart = z120(crossing);
  CHECK(events_of(chart, "A") ==
        "in GO,1 from calls; out WAKE,2 to B; out PING,3 to B; in PONG,4 from B; action 'outcome done'");
  CHECK(events_of(chart, "B") == "in WAKE,2 from A; out PONG,4 to A; in PING,3 from A");
  CHECK_THAT(chart, Contains("out PONG,4 to A comment '0.000000s';"));
  CHECK(events_of(z120(crossing, {"--from", "1ms"}), "B") == "out PONG,2 to A; in PING,1 from A");
  CHECK(events_of(z120(crossing, {"--signal", "PING,PONG"}), "B") == "out PONG,2 to A; in PING,1 from A");
  CHECK(events_of(z120(crossing, {"--to", "6ms"}), "B") == "in WAKE,2 from A; in PING,3 from A");
}

TEST_CASE("Z.120: a message that overtakes another is sent after it") {
  const std::string chart = z120(crossing, {"--set", "blocks.A.states.idle.GO.do.0.after=6ms"});
  CHECK_THAT(events_of(chart, "A"), Contains("out WAKE,3 to B; out PING,2 to B"));
  CHECK_THAT(events_of(chart, "B"), Contains("in PING,2 from A; in WAKE,3 from A"));
}

TEST_CASE("Z.120: what a transition does stands where its job ends, in the order of its actions") {
  const std::string chart = z120(two_calls);
  CHECK(events_of(chart, "X") ==
        "in START,1 from calls; in START,2 from calls; out JOB,3 to RP; starttimer guard,1; condition busy; "
        "out JOB,4 to RP; starttimer guard,2; condition busy; in DONE,5 from RP; stoptimer guard,1; "
        "out LATER,6 to Y; condition idle; in DONE,7 from RP; stoptimer guard,2; out LATER,8 to Y; condition "
        "idle");
  CHECK(events_of(chart, "RP") == "in JOB,3 from X; out DONE,5 to X; in JOB,4 from X; out DONE,7 to X");
}

TEST_CASE("Z.120: an RP's job and an answer cross on the bus") {
  const std::string chart = z120(over_bus);
  CHECK_THAT(events_of(chart, "X"), Contains("out TWO,3 to RP; in DONE,4 from RP"));
  CHECK(events_of(chart, "RP") == "in ONE,2 from X; out DONE,4 to X; in TWO,3 from X");
}

TEST_CASE("Z.120: a message that is lost on its way has its out where it was sent") {
  // The bus fails at 1 ms, while the job is on it from 0 to 2 ms; or at 4 ms, under the answer.
  const std::string cut = "failures: {cut: {of: RPB, at: [1ms], for: 1s}}\n";
  CHECK_THAT(z120(over_bus + cut),
             Contains("X: out ONE,2 to lost RP comment '0.000000s'") && !Contains("RP: in "));
  CHECK_THAT(z120(over_bus + cut, {"--set", "failures.cut.at=[4ms]"}),
             Contains("to lost X comment '0.003000s'") && !Contains("in DONE"));
}

TEST_CASE("Z.120: a message that was sent too far back is found") {
  const std::string chart = z120(R"(
traffic: {slow: {at: [0s], send: GO}, fast: {every: 1ms, send: TICK}}
blocks:
  A: {states: {idle: {GO: {do: [{send: LATE, after: 15s}]}}}}
  B: {states: {idle: {"TICK, LATE": {do: [{outcome: done}]}}}}
run: {duration: 15s}
)");
  const Lines late = lines_with(chart, "LATE");
  REQUIRE(late.size() == 1);
  CHECK_THAT(late[0], Contains("from found A") && Contains("sent at 0.000000s"));
}
