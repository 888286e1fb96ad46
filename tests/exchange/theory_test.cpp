// The message layer against queueing theory. A value passes if it lies within the run's own 99.9% interval.
#include <telsim/stats/interval.hpp>

#include "harness.hpp"

namespace {

constexpr int replications = 10;

void check_against(const telsim::detail::Summary& summary, const std::string& metric, double theory) {
  const telsim::Estimate estimate = summary.metric(metric);
  const double wider = telsim::detail::student_t_quantile(0.9995, replications - 1) /
                       telsim::detail::student_t_quantile(0.975, replications - 1);
  INFO(metric << " is " << estimate.mean << " +- " << estimate.ci95 << ", theory says " << theory);
  CHECK(std::fabs(estimate.mean - theory) <= wider * estimate.ci95);
  // An interval so wide that anything would fit proves nothing.
  CHECK(estimate.ci95 < 0.04 * theory);
}

telsim::detail::Summary simulate(const std::string& text, const std::vector<std::string>& settings = {}) {
  return support::simulate(telsim::parse_spec(text, settings), replications);
}

const std::string jobs = R"(
processors: {CP: {kind: central, instruction_time: 1us}}
traffic: {jobs: {rate: 800/s, send: JOB}}
blocks: {B: {states: {ready: {JOB: {cp: 1000, do: [{send: DONE, to: LOG}, {outcome: done}]}}}}, LOG: {processor: none, states: {r: {DONE: ignore}}}}
measures: {stay: {from: JOB, to: DONE}}
run: {warmup: 5s, duration: 300s}
)";

const std::string trunks = R"(
pools: {trunks: 10}
traffic: {calls: {rate: 5/s, send: SEIZE}}
blocks:
  T:
    timers: {clear: uniform(0s, 2s)}
    states:
      idle:
        SEIZE: {do: [{seize: trunks, then: [{start: clear}, {outcome: carried}], else: [{outcome: lost}]}]}
        GOT: {do: [{start: clear}, {outcome: carried}]}
        clear: {do: [{release: trunks}]}
run: {warmup: 1min, duration: 12h}
)";

}  // namespace

TEST_CASE("M/D/1 and M/M/1 at load 0.8", "[long]") {
  const telsim::detail::Summary fixed = simulate(jobs);
  check_against(fixed, "CP.utilization", 0.8);
  check_against(fixed, "CP.wait.mean", 0.002);
  check_against(fixed, "CP.queue.mean", 1.6);
  // The stay is exponential with mean 5 ms, so its 95th percentile is 5 ms times ln 20.
  const telsim::detail::Summary random = simulate(jobs, {"blocks.B.states.ready.JOB.cp=exponential(1000)"});
  check_against(random, "stay.mean", 0.005);
  check_against(random, "stay.sd", 0.005);
  check_against(random, "stay.p95", 0.005 * std::log(20));
}

TEST_CASE("priorities with and without interrupts", "[long]") {
  const telsim::detail::Summary summary = simulate(R"(
signals: {URGENT: {buffer: JBA}, AUDIT: {buffer: JBC}}
processors: {CP: {kind: central, instruction_time: 1ms}}
traffic: {a: {rate: 200/s, send: URGENT}, b: {rate: 300/s, send: CALL}, c: {rate: 200/s, send: AUDIT}}
blocks: {B: {states: {ready: {"URGENT, CALL, AUDIT": {cp: 1, do: [{outcome: done}]}}}}}
run: {warmup: 5s, duration: 200s}
)");
  // Cobham: the mean residual work of the levels that can delay a job, over (1 - load above)(1 - load from
  // here).
  check_against(summary, "CP.JBA.wait.mean", 0.00025 / 0.8);
  check_against(summary, "CP.JBB.wait.mean", 0.00025 / (0.8 * 0.5));
  check_against(summary, "CP.JBC.wait.mean", 0.00035 / (0.5 * 0.3));
}

TEST_CASE("a buffer with a capacity loses what M/M/1/K says", "[long]") {
  // Two may wait, so K = 3; the loss is r^3 (1 - r) / (1 - r^4) of 800 a second for 300 s.
  const telsim::detail::Summary summary = simulate(
      jobs, {"blocks.B.states.ready.JOB.cp=exponential(1000)", "processors.CP.buffers={Q: {capacity: 2}}"});
  check_against(summary, "CP.dropped", 240000 * 0.512 * 0.2 / (1 - 0.4096));
}

TEST_CASE("Erlang B, Engset and Erlang C", "[long]") {
  const telsim::detail::Summary erlang_b = simulate(trunks);
  check_against(erlang_b, "trunks.blocking", 0.0183846);
  check_against(erlang_b, "trunks.busy.mean", 5 * (1 - 0.0183846));
  check_against(
      simulate(trunks, {"pools.trunks=2", "traffic.calls={sources: 4, idle: exponential(2s), send: SEIZE}"}),
      "outcome.lost.share", 3.0 / 13);
  // One erlang on two circuits: a third of the calls wait, and the mean wait is a third of a holding time.
  const telsim::detail::Summary erlang_c =
      simulate(trunks, {"pools.trunks=2", "traffic.calls.rate=1/s", "blocks.T.timers.clear=exponential(1s)",
                        "blocks.T.states.idle.SEIZE={do: [{seize: trunks, wait: GOT}]}"});
  check_against(erlang_c, "trunks.blocking", 1.0 / 3);
  check_against(erlang_c, "trunks.wait.mean", 1.0 / 3);
}

TEST_CASE("choose follows its weights") {
  const telsim::detail::Summary summary = simulate(R"(
traffic: {calls: {every: 1s, limit: 3000, send: GO}}
blocks:
  X:
    states:
      idle: {GO: {do: [{choose: [{weight: 1, do: [{outcome: a}]}, {weight: 0, do: [{outcome: b}]}, {weight: 3, do: [{outcome: c}]}]}]}}
)");
  check_against(summary, "outcome.c.share", 0.75);
  CHECK(summary.metric("outcome.b.count").mean == 0);
}
