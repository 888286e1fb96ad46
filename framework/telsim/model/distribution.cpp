#include <telsim/model/distribution.hpp>

#include <cmath>

#include <fmt/core.h>

#include <telsim/kernel/error.hpp>

namespace telsim::detail {
namespace {

using enum Distribution;

// In the order of the enumeration.
constexpr std::array<DistributionInfo, 20> table{{
    {chance, "chance", "probability", "n"},
    {exponential, "exponential", "mean", "v"},
    {uniform, "uniform", "low, high", "vv"},
    {uniform_int, "uniform_int", "low, high", "nn"},
    {normal, "normal", "mean, sd", "vv"},
    {lognormal, "lognormal", "mean, sd", "vv"},
    {erlang, "erlang", "mean, stages", "vn"},
    {Distribution::gamma, "gamma", "mean, sd", "vv"},
    {hyperexponential, "hyperexponential", "mean, sd", "vv"},
    {hypoexponential, "hypoexponential", "mean, sd", "vv"},
    {triangular, "triangular", "low, high, mode", "vvv"},
    {beta, "beta", "low, high, shape1, shape2", "vvnn"},
    {weibull, "weibull", "shape, scale", "nv"},
    {pareto, "pareto", "shape, scale", "nv"},
    {cauchy, "cauchy", "location, scale", "vv"},
    {poisson, "poisson", "mean", "n"},
    {binomial, "binomial", "probability, trials", "nn"},
    {geometric, "geometric", "probability", "n"},
    {negative_binomial, "negative_binomial", "successes, probability", "nn"},
    {zipf, "zipf", "n", "n"},
}};

}  // namespace

std::span<const DistributionInfo> distributions() {
  return table;
}

const DistributionInfo& info_of(Distribution distribution) {
  return table[static_cast<std::size_t>(distribution)];
}

double draw(Stream& stream, Distribution distribution, const DrawArguments& arguments) {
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
    case chance: return stream.chance(a) ? 1 : 0;
    case exponential: return stream.exponential(a);
    case uniform: return stream.uniform(a, b);
    case uniform_int: {
      const std::int64_t low = whole(a);
      return real(stream.uniform_int(low, whole(b)));
    }
    case normal: return stream.normal(a, b);
    case lognormal: return stream.lognormal(a, b);
    case erlang: return stream.erlang(a, whole(b));
    case Distribution::gamma: return stream.gamma(a, b);
    case hyperexponential: return stream.hyperexponential(a, b);
    case hypoexponential: return stream.hypoexponential(a, b);
    case triangular: return stream.triangular(a, b, c);
    case beta: return stream.beta(a, b, c, d);
    case weibull: return stream.weibull(a, b);
    case pareto: return stream.pareto(a, b);
    case cauchy: return stream.cauchy(a, b);
    case poisson: return real(stream.poisson(a));
    case binomial: return real(stream.binomial(a, whole(b)));
    case geometric: return real(stream.geometric(a));
    case negative_binomial: return real(stream.negative_binomial(whole(a), b));
    case zipf: return real(stream.zipf(whole(a)));
  }
  return 0;
}

}  // namespace telsim::detail
