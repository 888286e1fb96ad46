// The distributions of Stream that are not on the hottest paths.
#include <telsim/random/stream.hpp>

#include <algorithm>
#include <cmath>
#include <numbers>

#include <boost/random/binomial_distribution.hpp>
#include <boost/random/normal_distribution.hpp>
#include <boost/random/poisson_distribution.hpp>

namespace telsim {
namespace {

struct BitSource {
  using result_type = std::uint64_t;
  static constexpr result_type min() { return 0; }
  static constexpr result_type max() { return UINT64_MAX; }
  result_type operator()() const { return stream.bits(); }
  Stream& stream;
};

// Counts stay exact as doubles below this.
constexpr double largest_count = 1e15;

double real(std::int64_t count) {
  return static_cast<double>(count);
}

}  // namespace

double Stream::uniform(double low, double high) {
  require(low <= high, "uniform", "the upper end must not be below the lower", high);
  return low + (high - low) * uniform01();
}

std::int64_t Stream::uniform_int(std::int64_t low, std::int64_t high) {
  require(low <= high, "uniform_int", "the upper end must not be below the lower", real(high));
  const std::uint64_t count = static_cast<std::uint64_t>(high) - static_cast<std::uint64_t>(low) + 1;
  if (count == 0) {
    return static_cast<std::int64_t>(bits());
  }
  // Lemire's method: a multiplication, and a rare second try that removes the bias.
  __extension__ using Wide = unsigned __int128;
  Wide product = Wide{bits()} * count;
  while (static_cast<std::uint64_t>(product) < count &&
         static_cast<std::uint64_t>(product) < -count % count) {
    product = Wide{bits()} * count;
  }
  return static_cast<std::int64_t>(static_cast<std::uint64_t>(low) +
                                   static_cast<std::uint64_t>(product >> 64));
}

double Stream::normal(double mean, double sd) {
  require(sd >= 0, "normal", "the standard deviation must not be negative", sd);
  BitSource source{*this};
  return mean + sd * boost::random::normal_distribution<double>{}(source);
}

double Stream::lognormal(double mean, double sd) {
  require(mean > 0, "lognormal", "the mean must be above 0", mean);
  require(sd >= 0, "lognormal", "the standard deviation must not be negative", sd);
  const double log_variance = std::log1p(sd * sd / (mean * mean));
  return mean * std::exp(normal(-log_variance / 2, std::sqrt(log_variance)));
}

// Marsaglia and Tsang's method.
double Stream::standard_gamma(double shape) {
  if (shape < 1) {
    const double raised = standard_gamma(shape + 1);
    return raised * std::exp(-exponential(1) / shape);
  }
  const double d = shape - 1.0 / 3;
  const double c = 1 / std::sqrt(9 * d);
  for (;;) {
    const double x = normal(0, 1);
    const double root = 1 + c * x;
    const double v = root * root * root;
    if (v > 0 && -exponential(1) < x * x / 2 + d * (1 - v + std::log(v))) {
      return d * v;
    }
  }
}

double Stream::gamma(double mean, double sd) {
  require(mean > 0 && std::isfinite(mean), "gamma", "the mean must be above 0", mean);
  require(sd >= 0 && std::isfinite(sd), "gamma", "the standard deviation must not be negative", sd);
  const double shape = (mean / sd) * (mean / sd);
  return std::isinf(shape) ? mean : standard_gamma(shape) * mean / shape;
}

double Stream::erlang(double mean, std::int64_t stages) {
  require(mean >= 0, "erlang", "the mean must not be negative", mean);
  require(stages >= 1, "erlang", "the number of stages must be at least 1", real(stages));
  return standard_gamma(real(stages)) * mean / real(stages);
}

double Stream::hyperexponential(double mean, double sd) {
  require(mean > 0, "hyperexponential", "the mean must be above 0", mean);
  require(sd >= mean, "hyperexponential", "the standard deviation must be at least the mean", sd);
  const double ratio = sd * sd / (mean * mean);
  const double first = (1 + std::sqrt((ratio - 1) / (ratio + 1))) / 2;
  const double branch = chance(first) ? first : 1 - first;
  return exponential(mean / (2 * branch));
}

double Stream::hypoexponential(double mean, double sd) {
  const double spread = 2 * sd * sd - mean * mean;
  require(sd >= 0 && sd <= mean && spread >= -1e-12 * mean * mean, "hypoexponential",
          "the standard deviation must be from 0.7072 to 1 times the mean", sd);
  const double gap = std::fmin(mean, std::sqrt(std::fmax(spread, 0)));
  const double first = exponential((mean + gap) / 2);
  return first + exponential((mean - gap) / 2);
}

double Stream::triangular(double low, double high, double mode) {
  require(low <= mode && mode <= high, "triangular", "the mode, which comes last, must lie between the ends",
          mode);
  const double area = uniform01() * (high - low);
  return area < mode - low ? low + std::sqrt(area * (mode - low))
                           : high - std::sqrt((high - low - area) * (high - mode));
}

double Stream::beta(double low, double high, double shape1, double shape2) {
  require(low <= high, "beta", "the upper end must not be below the lower", high);
  require(shape1 > 0 && std::isfinite(shape1), "beta", "the first shape must be above 0", shape1);
  require(shape2 > 0 && std::isfinite(shape2), "beta", "the second shape must be above 0", shape2);
  // In logarithms, since both gamma values underflow when the shapes are small.
  const auto log_gamma_value = [this](double shape) {
    const double raised = std::log(standard_gamma(shape + 1));
    return raised - exponential(1) / shape;
  };
  const double first = log_gamma_value(shape1);
  return low + (high - low) / (1 + std::exp(log_gamma_value(shape2) - first));
}

double Stream::weibull(double shape, double scale) {
  require(shape > 0, "weibull", "the shape must be above 0", shape);
  require(scale >= 0, "weibull", "the scale must not be negative", scale);
  return scale * std::pow(exponential(1), 1 / shape);
}

double Stream::pareto(double shape, double scale) {
  require(shape > 0, "pareto", "the shape must be above 0", shape);
  require(scale >= 0, "pareto", "the scale must not be negative", scale);
  return scale * std::exp(exponential(1) / shape);
}

double Stream::cauchy(double location, double scale) {
  require(scale >= 0, "cauchy", "the scale must not be negative", scale);
  return location + scale * std::tan(std::numbers::pi * (uniform01() - 0.5));
}

std::int64_t Stream::poisson(double mean) {
  require(mean >= 0 && mean <= largest_count, "poisson", "the mean must be from 0 to 1e15", mean);
  BitSource source{*this};
  return mean == 0 ? 0 : boost::random::poisson_distribution<std::int64_t>{mean}(source);
}

std::int64_t Stream::binomial(double probability, std::int64_t trials) {
  require(probability >= 0 && probability <= 1, "binomial", "the probability must be from 0 to 1",
          probability);
  require(trials >= 0, "binomial", "the number of trials must not be negative", real(trials));
  // Boost works from 1 - p, which has lost the digits of so small a p. The two differ by less than p.
  if (probability < 1e-9) {
    return std::min(poisson(probability * real(trials)), trials);
  }
  BitSource source{*this};
  return boost::random::binomial_distribution<std::int64_t>{trials, probability}(source);
}

std::int64_t Stream::geometric(double probability) {
  require(probability >= 1 / largest_count && probability <= 1, "geometric",
          "the probability must be from 1e-15 to 1", probability);
  return 1 + static_cast<std::int64_t>(exponential(1) / -std::log1p(-probability));
}

std::int64_t Stream::negative_binomial(std::int64_t successes, double probability) {
  require(successes >= 1, "negative_binomial", "the number of successes must be at least 1", real(successes));
  require(probability > 0 && probability <= 1, "negative_binomial",
          "the probability must be above 0 and at most 1", probability);
  return poisson(standard_gamma(real(successes)) * (1 - probability) / probability);
}

std::int64_t Stream::zipf(std::int64_t n) {
  require(n >= 1 && real(n) <= largest_count, "zipf", "n must be from 1 to 1e15", real(n));
  // floor((n + 1)^u) is k with a probability proportional to log(1 + 1/k); rejection makes that 1/k.
  for (;;) {
    const double k = std::floor(std::pow(real(n) + 1, uniform01()));
    if (k <= real(n) && uniform01() * k * std::log1p(1 / k) < std::numbers::ln2) {
      return static_cast<std::int64_t>(k);
    }
  }
}

}  // namespace telsim
