// What nodes share: the initial values of calls, and the values of signals.
#include <support/traced_run.hpp>

using support::Files;
using support::TracedRun;

namespace {

const Files nodes{{"caller.yaml", R"(
ports: {out: C}
traffic: {s: {at: [0s], burst: 10000, send: GO, to: C}}
blocks:
  C: {states: {idle: {GO: {do: [{send: SETUP, to: out}]}}}}
)"},
                  {"called.yaml", R"(
params: {think: 10s, bytes: 10, digit: 1}
call: {ring: exponential(think), twice: 2 * call.ring}
signals: {SETUP: {size: bytes, direct: true, fields: {digit: digit}}}
ports: {in: S}
blocks:
  S:
    states:
      idle:
        SETUP: {do: [{outcome: done}, {record: {ring: call.ring, twice: call.twice, digit: signal.digit}}]}
)"}};

TracedRun network(const std::string& more, const std::vector<std::string>& settings = {},
                  const std::string& more_of_caller = "") {
  Files files = nodes;
  files["caller.yaml"] += more_of_caller;
  return TracedRun{R"(
nodes: {A: {spec: caller.yaml}, Y: {spec: called.yaml}, Z: {spec: called.yaml}}
links: {L: {connect: {A.out: Z.in}}}
)" + more,
                   files, settings};
}

// Four standard errors of the mean of 10,000 exponential draws.
constexpr double tolerance = 0.04;

}  // namespace

TEST_CASE("a call draws the initial values that only other nodes declare") {
  const TracedRun run = network("");
  CHECK(run["Z.ring.mean"] == Approx(10).epsilon(tolerance));
  CHECK(run["Z.twice.mean"] == Approx(2 * run["Z.ring.mean"]));
}

TEST_CASE("the network's initial value, random or not, overrules those of other nodes") {
  CHECK(network("call: {ring: exponential(100s)}", {"Z.think=1s"})["Z.ring.mean"] ==
        Approx(100).epsilon(tolerance));
  CHECK(network("call: {ring: 3s}", {"Z.think=1s"})["Z.twice.max"] == 6);
}

TEST_CASE("a call's own node overrules the network") {
  CHECK(network("call: {ring: exponential(100s)}", {}, "call: {ring: 4s}")["Z.twice.max"] == 8);
}

TEST_CASE("an initial value that is in doubt is refused") {
  CHECK_THROWS_WITH(network("", {"Z.think=1s"}), Contains("called.yaml:3") &&
                                                     Contains("not the same in node Z as in node Y") &&
                                                     Contains("node A, which starts calls"));
  CHECK_THROWS_WITH(network("", {}, "call: {ring: exponential(1s)}"), Contains("has no value yet"));
}

TEST_CASE("nodes must agree on a signal, unless the network settles it") {
  const std::string setting = GENERATE("Z.bytes=20", "Z.digit=2", "Z.signals.SETUP.direct=false");
  CHECK_THROWS_WITH(network("", {setting}), Contains("SETUP is one signal in all nodes"));
  CHECK(network("signals: {SETUP: {size: 5, direct: false, fields: {digit: 7}}}",
                {setting})["Z.digit.mean"] == 7);
}
