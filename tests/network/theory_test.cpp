// Networks whose results are known exactly.
#include <support/erlang.hpp>
#include <support/traced_run.hpp>

using support::check_agrees;
using support::erlang_b;

namespace {

telsim::detail::Summary simulate(const std::string& text, const support::Files& files = {}) {
  return support::simulate(support::load_with(support::TempFolder{}, text, files), 10);
}

}  // namespace

TEST_CASE("shared trunks block as Erlang B says, and the overflow group loses the exact share", "[long]") {
  const telsim::detail::Summary summary = simulate(R"(
pools: {direct: 10, overflow: 4}
nodes: {E: {spec: exchange.yaml, count: 2, params: {rate: (3 + 4 * index) / 1s}, pools: {first: direct, second: overflow}}}
run: {warmup: 20s, duration: 10000s}
)",
                                                   {{"exchange.yaml", R"(
params: {rate: 1/s}
pools: {first: 0, second: 0}
traffic: {s: {rate: rate, send: GO}}
blocks:
  X:
    timers: {on_first: exponential(1s), on_second: exponential(1s)}
    states:
      idle:
        GO:
          do:
            - seize: first
              then: [{start: on_first}]
              else: [{seize: second, then: [{start: on_second}], else: [{outcome: lost}]}]
        on_first: {do: [{release: first}, {outcome: carried}]}
        on_second: {do: [{release: second}, {outcome: carried}]}
)"}});
  // With ordered hunting the two groups together are one Erlang system, and so is the first alone.
  check_agrees(summary, "direct.blocking", erlang_b(10, 10));
  check_agrees(summary, "outcome.lost.share", erlang_b(14, 10));
  check_agrees(summary, "overflow.blocking", erlang_b(14, 10) / erlang_b(10, 10));
  check_agrees(summary, "overflow.busy.mean", 10 * (erlang_b(10, 10) - erlang_b(14, 10)));
}

TEST_CASE("a link with Poisson messages of one size is an M/D/1 queue", "[long]") {
  const telsim::detail::Summary summary = simulate(R"(
ports: {out: X, in: X}
links: {L: {connect: {out: in}, bit_rate: 64000/s, size: 80, delay: 3ms}}
traffic: {s: {rate: 70/s, send: GO, to: out}}
blocks: {X: {states: {idle: {GO: {do: [{outcome: done}]}}}}}
measures: {transfer: {from: start, to: GO}}
run: {warmup: 10s, duration: 2000s}
)");
  const double service = 80.0 * 8 / 64000;
  const double load = 70 * service;
  const double wait = load * service / (2 * (1 - load));
  check_agrees(summary, "L.utilization", load);
  check_agrees(summary, "L.wait.mean", wait);
  check_agrees(summary, "L.queue.mean", 70 * wait);
  check_agrees(summary, "L.delay.mean", wait + service + 0.003);
  check_agrees(summary, "transfer.mean", wait + service + 0.003);
}

TEST_CASE("a link that fails at random is up for its mean up time over the mean cycle", "[long]") {
  const telsim::detail::Summary summary = simulate(R"(
ports: {out: X, in: X}
links: {L: {connect: {out: in}, delay: 1s}}
failures: {f: {of: L, every: exponential(8s), for: exponential(2s)}}
traffic: {s: {rate: 1/s, send: GO}}
blocks:
  X:
    states:
      idle:
        GO: {do: [{outcome: lost}, {send: OVER, to: out}]}
        OVER: {do: [{outcome: arrived}]}
run: {warmup: 100s, duration: 20000s}
)");
  check_agrees(summary, "L.availability", 0.8);
  // It must be up when the message leaves, and stay so for the second that follows.
  check_agrees(summary, "outcome.arrived.share", 0.8 * std::exp(-1.0 / 8));
}
