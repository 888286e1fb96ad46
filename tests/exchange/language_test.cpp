// Actions and values that need no more than one transition to show.
#include <telsim/verify/explore.hpp>

#include "harness.hpp"

namespace {

std::string doing(const std::string& actions) {
  return one_call + "blocks: {X: {states: {idle: {GO: {do: [" + actions + ", {outcome: done}]}}}}}\n";
}

}  // namespace

TEST_CASE("an assertion stops the run only if it does not hold") {
  CHECK(run_of(doing("{assert: 1 < 2}"))["calls.finished"] == 1);
  CHECK_THROWS_WITH(run_of(doing("{assert: now > 1s}")),
                    Contains("this assertion does not hold") && Contains("block X"));
  CHECK_THROWS_WITH(run_of(doing("{assert: 3s}")), Contains("a duration"));
}

TEST_CASE("exploration finds an assertion that fails on one way in a million") {
  const telsim::Exploration found = telsim::explore(telsim::parse_spec(
      "call: {n: 0}\n" + doing("{if: chance(1e-6), then: [{set: {call.n: 1}}]}, {assert: call.n == 0}")));
  REQUIRE(found.faults.size() == 1);
  CHECK_THAT(found.faults[0].text, Contains("this assertion does not hold"));
}

TEST_CASE("sqrt takes a plain number that is not negative, and gives way to a table of that name") {
  CHECK(run_of(doing("{record: {root: sqrt(6.25 + now / 1s)}}"))["root.mean"] == 2.5);
  CHECK_THROWS_WITH(run_of(doing("{record: {root: sqrt(now / 1s - 1)}}")),
                    Contains("square root of a negative number"));
  CHECK_THROWS_WITH(run_of(doing("{record: {root: sqrt(4s)}}")), Contains("a duration"));
  CHECK(run_of("params: {sqrt: [5, 7]}\n" + doing("{record: {root: sqrt(1)}}"))["root.mean"] == 7);
}

TEST_CASE("a pool's queue counts the calls that wait") {
  // Five calls come at once to two devices, and find 0, 0, 0, 1 and 2 waiting.
  const TracedRun run = run_of(R"(
pools: {lines: 2}
traffic: {calls: {at: [0s, 0s, 0s, 0s, 0s], send: GO, to: X}}
blocks:
  X:
    states:
      idle:
        GO: {do: [{record: {found: lines.queue}}, {seize: lines, wait: GOT}]}
        GOT: {do: [{send: END, to: self, after: 1s}]}
        END: {do: [{release: lines}, {outcome: done}]}
)");
  CHECK(run["found.mean"] == Approx(3.0 / 5));
  CHECK(run["found.max"] == 2);
}
