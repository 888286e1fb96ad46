// CSIM's generator, and the distributions on it.
#include <cmath>
#include <numeric>

#include <fmt/format.h>

#include <telsim/random/stream.hpp>

#include "model.hpp"

using namespace telsim;
using namespace telsim::csim;

namespace {

constexpr std::uint32_t state_mask = 0x7fffffff;

/// x becomes multiplier x + increment, modulo 2^31.
struct Step {
  std::uint32_t operator()(std::uint32_t x) const { return (multiplier * x + increment) & state_mask; }
  Step twice() const { return {multiplier * multiplier, multiplier * increment + increment}; }

  std::uint32_t multiplier;
  std::uint32_t increment;
};

constexpr Step one_draw{1103515245, 12345};

std::uint32_t skip(std::uint32_t state, std::uint32_t draws) {
  for (Step step = one_draw; draws != 0; draws /= 2, step = step.twice()) {
    state = draws % 2 != 0 ? step(state) : state;
  }
  return state;
}

struct Generator final : Component {
  Generator(Simulation& simulation, std::string name, std::uint32_t seed)
      : Component{simulation, std::move(name)}, state{seed} {}
  std::uint32_t state;
};

std::uint32_t& state_of(csim_handle stream) {
  static std::uint32_t default_state = 1;
  return stream == nullptr ? default_state : as<Generator>(stream, "a stream").state;
}

std::uint32_t draw(csim_handle stream) {
  std::uint32_t& state = state_of(stream);
  return state = one_draw(state);
}

/// For a distribution whose algorithm in CSIM is not known: the core's, seeded by one draw of the stream.
Stream native(csim_handle stream) {
  // From here on a bad parameter is reported like any other error.
  model();
  return Stream{draw(stream), 0, ""};
}

void require(bool holds, const char* rule, double value) {
  if (!holds) [[unlikely]] {
    fail(fmt::format("{}, but it is {}", rule, value));
  }
}

double deviation(double variance) {
  require(variance >= 0, "a variance must not be negative", variance);
  return std::sqrt(variance);
}

}  // namespace

csim_handle create_stream() {
  constexpr std::uint32_t seeds = 100;
  constexpr std::uint32_t draws_apart = 100'000;
  static std::uint32_t made = 0;
  return make<Generator>("stream", CSIM_PERMANENT, skip(1, ++made % seeds * draws_apart));
}

void reseed(csim_handle stream, long seed) {
  state_of(stream) = static_cast<std::uint32_t>(seed) & state_mask;
}

void reset_prob(long seed) {
  reseed(nullptr, seed);
}

long stream_state(csim_handle stream) {
  return state_of(stream);
}

double stream_prob(csim_handle stream) {
  return draw(stream) * 0x1p-31;
}

double stream_uniform01(csim_handle stream) {
  return stream_prob(stream);
}

// With the ends swapped it is still uniform between them, so old programs may well rely on that.
double stream_uniform(csim_handle stream, double low, double high) {
  return low + (high - low) * stream_prob(stream);
}

double stream_exponential(csim_handle stream, double mean) {
  require(mean >= 0, "exponential: the mean must not be negative", mean);
  // One draw of the cycle is 0, which has no logarithm.
  return -mean * std::log(std::max(stream_prob(stream), 0x1p-32));
}

double stream_expntl(csim_handle stream, double mean) {
  return stream_exponential(stream, mean);
}

double stream_normal(csim_handle stream, double mean, double stddev) {
  require(stddev >= 0, "normal: the standard deviation must not be negative", stddev);
  double sum = 0;
  for (int i = 0; i < 12; ++i) {
    sum += stream_prob(stream);
  }
  return mean + stddev * (sum - 6);
}

long stream_uniform_int(csim_handle stream, long low, long high) {
  require(low <= high, "uniform_int: the upper end must not be below the lower", static_cast<double>(high));
  const double count = static_cast<double>(high) - static_cast<double>(low) + 1;
  return static_cast<long>(static_cast<unsigned long>(low) +
                           static_cast<unsigned long>(count * stream_prob(stream)));
}

long stream_random(csim_handle stream, long low, long high) {
  return stream_uniform_int(stream, low, high);
}

long stream_random_int(csim_handle stream, long low, long high) {
  return stream_uniform_int(stream, low, high);
}

double stream_lognormal(csim_handle stream, double mean, double stddev) {
  return native(stream).lognormal(mean, stddev);
}

double stream_gamma(csim_handle stream, double mean, double stddev) {
  return native(stream).gamma(mean, stddev);
}

double stream_erlang(csim_handle stream, double mean, double variance) {
  const double stages = std::round(mean * mean / variance);
  require(stages >= 1 && stages < 1e15, "erlang: the variance must be above 0 and at most the mean squared",
          variance);
  return stream_erlangn(stream, mean, static_cast<long>(stages));
}

double stream_erlangn(csim_handle stream, double mean, long stages) {
  return native(stream).erlang(mean, stages);
}

double stream_hyperx(csim_handle stream, double mean, double variance) {
  return native(stream).hyperexponential(mean, deviation(variance));
}

double stream_hypoexponential(csim_handle stream, double mean, double variance) {
  return native(stream).hypoexponential(mean, deviation(variance));
}

double stream_triangular(csim_handle stream, double low, double high, double mode) {
  return native(stream).triangular(low, high, mode);
}

double stream_beta(csim_handle stream, double low, double high, double shape1, double shape2) {
  return native(stream).beta(low, high, shape1, shape2);
}

double stream_weibull(csim_handle stream, double shape, double scale) {
  return native(stream).weibull(shape, scale);
}

double stream_cauchy(csim_handle stream, double location, double scale) {
  return native(stream).cauchy(location, scale);
}

double stream_pareto(csim_handle stream, double shape) {
  return native(stream).pareto(shape);
}

long stream_zipf(csim_handle stream, long n) {
  return native(stream).zipf(n);
}

long stream_bernoulli(csim_handle stream, double p) {
  require(p >= 0 && p <= 1, "bernoulli: the probability must be from 0 to 1", p);
  return stream_prob(stream) < p ? 1 : 0;
}

long stream_binomial(csim_handle stream, double p, long trials) {
  return native(stream).binomial(p, trials);
}

long stream_geometric(csim_handle stream, double p) {
  return native(stream).geometric(p);
}

long stream_negative_binomial(csim_handle stream, long successes, double p) {
  return native(stream).negative_binomial(successes, p);
}

long stream_poisson(csim_handle stream, double mean) {
  return native(stream).poisson(mean);
}

// The arrays are ours to fill: `cutoff` gets the cumulative probabilities, and `alias` the values' indices.
void setup_empirical(long n, const double* probability, double* cutoff, long* alias) {
  require(n >= 1, "setup_empirical: the number of values must be at least 1", static_cast<double>(n));
  const auto total_from = [&](long first) {
    return std::accumulate(probability + first, probability + first + n, 0.0);
  };
  constexpr double rounding = 1e-4;
  // The arrays have n + 1 slots, so a model may count from 0 or from 1.
  const long first = std::fabs(total_from(0) - 1) <= rounding ? 0 : 1;
  const double total = total_from(first);
  require(std::fabs(total - 1) <= rounding, "setup_empirical: the sum of the probabilities must be 1", total);
  double so_far = 0;
  for (long i = 0; i < n; ++i) {
    require(probability[first + i] >= 0, "setup_empirical: a probability must not be negative",
            probability[first + i]);
    so_far += probability[first + i];
    cutoff[i] = so_far / total;
    alias[i] = first + i;
  }
}

double stream_empirical(csim_handle stream, long n, const double* cutoff, const long* alias,
                        const double* value) {
  if (n < 1 || cutoff[n - 1] != 1) {
    fail("empirical is given arrays that setup_empirical has not filled for that number of values");
  }
  return value[alias[std::upper_bound(cutoff, cutoff + n, stream_prob(stream)) - cutoff]];
}
