// Estimates from all replications together, against worked values and theory.
#include <numeric>

#include "models.hpp"

using namespace study_test;
using telsim::detail::Summary;

namespace {

/// A replication has one call, which records 1, or nine, which record 2.
const std::string uneven_spec = R"(
params: {high: 2}
traffic: {t: {at: [0s], send: GO, to: A}}
blocks:
  A:
    vars: {left: 9}
    states:
      idle:
        GO: {do: [{if: chance(0.5), then: [{record: {x: 1}}, {outcome: few}], else: [{send: MORE, to: self}]}]}
        MORE:
          do:
            - {set: {left: left - 1}}
            - {record: {x: high}}
            - {if: left > 0, then: [{send: MORE, to: self}, {spawn: ONE, to: A}], else: [{outcome: many}]}
        ONE: {do: [{outcome: many}]}
run: {duration: 1s, replications: 12}
)";

int covered(const std::string& text, const std::string& metric, double truth) {
  int count = 0;
  for (int seed = 1; seed <= 200; ++seed) {
    const telsim::Estimate estimate =
        support::simulate(telsim::parse_spec(text, {"--seed=" + std::to_string(seed)}), 10).metric(metric);
    count += std::fabs(estimate.mean - truth) <= estimate.ci95 ? 1 : 0;
  }
  return count;
}

/// The share of calls lost at `trunks` with holding times of 1, single calls at `rate`, and bursts of `size`
/// at `bursts`. The flow up across each level equals the flow down.
double bursty_blocking(int trunks, double rate, double bursts, int size) {
  std::vector<double> weights{1};
  double carried = 0;
  for (int busy = 1; busy <= trunks; ++busy) {
    const double within_a_burst =
        std::accumulate(weights.begin() + std::max(busy - size, 0), weights.end(), 0.0);
    weights.push_back((rate * weights.back() + bursts * within_a_burst) / busy);
    carried += busy * weights.back();
  }
  return 1 - carried / std::accumulate(weights.begin(), weights.end(), 0.0) / (rate + bursts * size);
}

}  // namespace

TEST_CASE("each observation counts once, whichever replication it is in") {
  const Desk telsim{uneven_spec};
  const std::string json = telsim("run --json --per-replication").out;
  const double ones = 12 * json_at(json, {"outcome.few.count", "mean"});
  const double twos = 9 * (12 - ones);
  REQUIRE((ones > 1 && twos > ones));
  const double all = ones + twos;
  const auto mean = [&](const std::string& metric) { return json_at(json, {metric, "mean"}); };
  CHECK(mean("outcome.few.share") == Approx(ones / all));
  CHECK(mean("x.mean") == Approx((ones + 2 * twos) / all));
  CHECK(mean("x.sd") == Approx(std::sqrt(ones * twos / all / (all - 1))));
  CHECK(mean("x.min") == 1);
  CHECK(mean("x.p50") == 2);
  CHECK(mean("x.max") == 2);
  CHECK(std::isnan(json_at(json, {"x.max", "ci95"})));

  const std::size_t own = json.find("\"values\": [", json.find("\"x.max\""));
  const std::string values = json.substr(own, json.find(']', own) - own);
  CHECK(std::ranges::count(values, '1') == Approx(ones));
  CHECK(std::ranges::count(values, '2') == Approx(12 - ones));

  for (const std::string metric : {"outcome.few.share", "x.sd", "x.p50"}) {
    const Csv window{telsim("run --every 1s --metric " + metric).out};
    CHECK(window.number(0, metric) == Approx(mean(metric)));
    CHECK(window.number(0, metric + ".ci95") == Approx(json_at(json, {metric, "ci95"})));
  }
  CHECK(json_at(telsim("compare --json --vary high=2,3").out, {"differences", "x.mean", "mean"}) ==
        Approx(twos / all));
}

TEST_CASE("too few observations beyond a percentile get a warning, and decide nothing") {
  const Desk telsim{R"(
traffic: {t: {every: 1s, send: GO, to: A}}
blocks: {A: {states: {idle: {GO: {do: [{record: {x: uniform(0, 1)}}, {outcome: done}]}}}}}
require: [x.p99 < 100]
run: {duration: 100s, replications: 2}
)"};
  const support::Outcome thin = telsim("run");
  CHECK_THAT(thin.err,
             Contains("too few observations lie beyond x.p99") && Contains("(2 in all replications"));
  CHECK_THAT(thin.out, Contains("UNDECIDED"));
  CHECK(telsim("run --strict --replications 11").err.empty());
}

TEST_CASE("the interval of an M/M/1 p99 covers the truth in short runs", "[long]") {
  const std::string load = GENERATE("0.5", "0.8");
  const std::string spec = "traffic: {t: {rate: " + load + R"(/s, send: GO, to: A}}
processors: {CP: {kind: central, instruction_time: 1s}}
blocks:
  A: {states: {idle: {GO: {cp: exponential(1), do: [{send: END, to: E}]}}}}
  E: {processor: none, states: {idle: {END: {do: [{outcome: done}]}}}}
measures: {delay: {from: GO, to: END}}
run: {warmup: 300s, duration: 1000s}
)";
  // The time in the system is exponential, with mean 1 / (1 - load).
  CHECK(covered(spec, "delay.p99", std::log(100) / (1 - std::stod(load))) >= 180);
}

TEST_CASE("the interval of a bursty blocking share covers the truth in short runs", "[long]") {
  const std::string spec = R"(
pools: {P: 10}
traffic: {usual: {rate: 2/s, send: GO, to: A}, surge: {rate: 0.01/s, burst: 40, send: GO, to: A}}
blocks:
  A:
    states:
      idle:
        GO: {do: [{seize: P, then: [{send: END, to: self, after: exponential(1s)}], else: [{outcome: blocked}]}]}
        END: {do: [{release: P}, {outcome: done}]}
run: {warmup: 10s, duration: 100s}
)";
  const std::string metric = GENERATE("outcome.blocked.share", "P.blocking");
  CHECK(covered(spec, metric, bursty_blocking(10, 2, 0.01, 40)) >= 180);
}
