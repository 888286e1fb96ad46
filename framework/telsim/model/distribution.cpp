#include <telsim/model/distribution.hpp>

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include <telsim/kernel/error.hpp>

namespace telsim::detail {
namespace {

constexpr std::array<DistributionInfo, 20> distribution_table{{
    {Distribution::chance, "chance", "probability", "n"},
    {Distribution::exponential, "exponential", "mean", "v"},
    {Distribution::uniform, "uniform", "low, high", "vv"},
    {Distribution::uniform_int, "uniform_int", "low, high", "nn"},
    {Distribution::normal, "normal", "mean, sd", "vv"},
    {Distribution::lognormal, "lognormal", "mean, sd", "vv"},
    {Distribution::erlang, "erlang", "mean, stages", "vn"},
    {Distribution::gamma, "gamma", "mean, sd", "vv"},
    {Distribution::hyperexponential, "hyperexponential", "mean, sd", "vv"},
    {Distribution::hypoexponential, "hypoexponential", "mean, sd", "vv"},
    {Distribution::triangular, "triangular", "low, high, mode", "vvv"},
    {Distribution::beta, "beta", "low, high, shape1, shape2", "vvnn"},
    {Distribution::weibull, "weibull", "shape, scale", "nv"},
    {Distribution::pareto, "pareto", "shape, scale", "nv"},
    {Distribution::cauchy, "cauchy", "location, scale", "vv"},
    {Distribution::poisson, "poisson", "mean", "n", true},
    {Distribution::binomial, "binomial", "probability, trials", "nn", true},
    {Distribution::geometric, "geometric", "probability", "n", true},
    {Distribution::negative_binomial, "negative_binomial", "successes, probability", "nn", true},
    {Distribution::zipf, "zipf", "n", "n", true},
}};

}  // namespace

std::span<const DistributionInfo> distributions() {
  return distribution_table;
}

const DistributionInfo& info_of(Distribution distribution) {
  return *std::ranges::find(distribution_table, distribution, &DistributionInfo::distribution);
}

double typical_value(Distribution distribution, const DrawArguments& arguments) {
  using enum Distribution;
  const auto [a, b, c, d] = arguments;
  switch (distribution) {
    case uniform:
      return (a + b) / 2;
    case uniform_int:
      return std::floor((a + b) / 2);
    case triangular:
      return (a + b + c) / 3;
    case beta:
      return a + (b - a) * c / (c + d);
    case weibull:
      return b * std::pow(std::log(2.0), 1 / a);
    case pareto:
      return b * std::pow(2.0, 1 / a);
    case poisson:
      return std::round(a);
    case binomial:
      return std::round(a * b);
    case geometric:
      return std::round(1 / a);
    case negative_binomial:
      return std::round(a * (1 - b) / b);
    case zipf:
      return std::floor(std::sqrt(a));
    case chance:
    case exponential:
    case normal:
    case lognormal:
    case erlang:
    case gamma:
    case hyperexponential:
    case hypoexponential:
    case cauchy:
      break;
  }
  return a;
}

double draw(Stream& stream, Distribution distribution, const DrawArguments& arguments) {
  using enum Distribution;
  const auto [a, b, c, d] = arguments;
  const auto whole = [&](double value) {
    if (value != std::floor(value) || !(std::fabs(value) <= 1e15)) {
      throw UsageError{fmt::format("{} needs a whole number, but got {}; use floor or ceil",
                                   info_of(distribution).name, value)};
    }
    return static_cast<std::int64_t>(value);
  };
  const auto real = [](std::int64_t value) { return static_cast<double>(value); };
  switch (distribution) {
    case chance:
      return stream.chance(a) ? 1 : 0;
    case exponential:
      return stream.exponential(a);
    case uniform:
      return stream.uniform(a, b);
    case uniform_int: {
      const std::int64_t low = whole(a);
      return real(stream.uniform_int(low, whole(b)));
    }
    case normal:
      return stream.normal(a, b);
    case lognormal:
      return stream.lognormal(a, b);
    case erlang:
      return stream.erlang(a, whole(b));
    case gamma:
      return stream.gamma(a, b);
    case hyperexponential:
      return stream.hyperexponential(a, b);
    case hypoexponential:
      return stream.hypoexponential(a, b);
    case triangular:
      return stream.triangular(a, b, c);
    case beta:
      return stream.beta(a, b, c, d);
    case weibull:
      return stream.weibull(a, b);
    case pareto:
      return stream.pareto(a, b);
    case cauchy:
      return stream.cauchy(a, b);
    case poisson:
      return real(stream.poisson(a));
    case binomial:
      return real(stream.binomial(a, whole(b)));
    case geometric:
      return real(stream.geometric(a));
    case negative_binomial:
      return real(stream.negative_binomial(whole(a), b));
    case zipf:
      return real(stream.zipf(whole(a)));
  }
  return 0;
}

}  // namespace telsim::detail
