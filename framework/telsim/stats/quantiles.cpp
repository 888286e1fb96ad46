#include <telsim/stats/quantiles.hpp>

#include <algorithm>
#include <bit>
#include <cmath>
#include <string>

#include <telsim/kernel/error.hpp>
#include <telsim/stats/tally.hpp>

namespace telsim {
namespace {

constexpr int mantissa_bits = 52;
constexpr int kept_bits = 7;
constexpr std::size_t bins_per_octave = std::size_t{1} << kept_bits;

// Order 0 is zero. A whole number below 256 starts a bin that holds no other, and is given exactly.
double middle(int order, std::size_t bin) {
  if (order == 0) {
    return 0;
  }
  const std::uint64_t first = (static_cast<std::uint64_t>(std::abs(order)) << kept_bits | bin)
                              << (mantissa_bits - kept_bits);
  const auto low = std::bit_cast<double>(first);
  const auto half = std::bit_cast<double>(first | std::uint64_t{1} << (mantissa_bits - kept_bits - 1));
  return std::copysign(low < 256 && low == std::floor(low) ? low : half, order);
}

}  // namespace

void Quantiles::record(double value) {
  const auto magnitude = std::bit_cast<std::uint64_t>(std::fabs(value));
  const auto exponent = static_cast<int>(magnitude >> mantissa_bits);
  const int order = value < 0 ? -exponent : exponent;
  auto octave = std::partition_point(octaves_.begin(), octaves_.end(),
                                     [&](const Octave& known) { return known.order < order; });
  if (octave == octaves_.end() || octave->order != order) {
    octave = octaves_.insert(octave, {order, std::vector<std::uint64_t>(bins_per_octave)});
  }
  ++octave->counts[(magnitude >> (mantissa_bits - kept_bits)) % bins_per_octave];
}

std::vector<Quantiles::Bin> Quantiles::bins() const {
  std::vector<Bin> filled;
  for (const Octave& octave : octaves_) {
    for (std::size_t i = 0; i < bins_per_octave; ++i) {
      const std::size_t bin = octave.order < 0 ? bins_per_octave - 1 - i : i;
      if (octave.counts[bin] != 0) {
        filled.push_back({middle(octave.order, bin), octave.counts[bin]});
      }
    }
  }
  return filled;
}

double Quantiles::quantile(double probability) const {
  if (!(probability >= 0 && probability <= 1)) {
    throw UsageError{"a quantile at " + std::to_string(probability) + " cannot be; write 95% as 0.95"};
  }
  return detail::quantile_of(bins(), probability);
}

double Quantiles::max_error(double value) {
  const double size = std::fabs(value);
  if (!std::isnormal(size) || (size < 256 && size == std::floor(size))) {
    return 0;
  }
  return std::ldexp(1.0, std::ilogb(size) - kept_bits - 1) / size;
}

double detail::quantile_of(const std::vector<Quantiles::Bin>& bins, double probability) {
  std::uint64_t count = 0;
  for (const Quantiles::Bin& bin : bins) {
    count += bin.count;
  }
  // The margin keeps 0.95 * 100 from asking for the 96th observation.
  const double rank = probability * static_cast<double>(count) * (1 - 1e-14);
  std::uint64_t seen = 0;
  for (const Quantiles::Bin& bin : bins) {
    seen += bin.count;
    if (static_cast<double>(seen) >= rank) {
      return bin.value;
    }
  }
  return no_value;
}

}  // namespace telsim
