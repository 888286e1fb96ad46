#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string_view>

#include <telsim/random/stream.hpp>

namespace telsim::detail {

enum class Distribution : std::uint8_t {
  chance,
  exponential,
  uniform,
  uniform_int,
  normal,
  lognormal,
  erlang,
  gamma,
  hyperexponential,
  hypoexponential,
  triangular,
  beta,
  weibull,
  pareto,
  cauchy,
  poisson,
  binomial,
  geometric,
  negative_binomial,
  zipf,
};

/// A random function of the spec language.
struct DistributionInfo {
  Distribution distribution;
  std::string_view name;
  std::string_view parameters;
  /// A letter for each parameter: `v` has the dimension of the result, `n` is a plain number.
  std::string_view kinds;
  bool counts = false;  ///< Its values are whole numbers from 0 or 1.
};

std::span<const DistributionInfo> distributions();
const DistributionInfo& info_of(Distribution distribution);

using DrawArguments = std::array<double, 4>;

/// The mean, or else the median.
double typical_value(Distribution distribution, const DrawArguments& arguments);

/// Throws UsageError for an argument outside its range.
double draw(Stream& stream, Distribution distribution, const DrawArguments& arguments);

}  // namespace telsim::detail
