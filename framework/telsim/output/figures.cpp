#include <telsim/output/figures.hpp>

#include <algorithm>

#include <fmt/format.h>

namespace telsim::detail {
namespace {

int decimals_for(double value, int digits) {
  return value == 0
             ? 0
             : std::clamp(digits - 1 - static_cast<int>(std::floor(std::log10(std::fabs(value)))), 0, 9);
}

}  // namespace

ShownUnit unit_for(double value, const Metric& metric) {
  using enum MetricUnit;
  const MetricUnit unit = metric.kind != nullptr ? metric.kind->unit : number;
  if (unit == share_of_trials || unit == share_of_time || unit == availability) {
    return {"%", 100};
  }
  if (metric.type != duration_type) {
    return {metric.type == rate_type ? "/s" : "", 1};
  }
  const double size = std::fabs(value);
  return size >= 1 || size == 0 ? ShownUnit{" s", 1}
         : size >= 1e-3         ? ShownUnit{" ms", 1e3}
                                : ShownUnit{" us", 1e6};
}

std::string axis_label(const std::string& quantity, ShownUnit unit) {
  const std::string_view name = unit.name;
  return name.empty() ? quantity : fmt::format("{} ({})", quantity, name.substr(name[0] == ' ' ? 1 : 0));
}

std::string format_estimate(Estimate estimate, const Metric& metric) {
  if (std::isnan(estimate.mean)) {
    return "-";
  }
  const ShownUnit unit = unit_for(estimate.mean, metric);
  const double mean = estimate.mean * unit.factor;
  const double half = estimate.ci95 * unit.factor;
  if (half > std::fabs(mean) * 1e-9) {
    const int decimals =
        std::min(decimals_for(half, 2), std::max(decimals_for(mean, 4), decimals_for(half, 1)));
    return fmt::format("{:.{}f} ±{:.{}f}{}", mean, decimals, half, decimals, unit.name);
  }
  std::string digits = fmt::format("{:.{}f}", mean, decimals_for(mean, 4));
  if (digits.find('.') != std::string::npos) {
    digits.erase(digits.find_last_not_of('0') + 1);
    digits.erase(digits.find_last_not_of('.') + 1);
  }
  return digits + unit.name;
}

std::string format_number(double value) {
  std::string text = format_estimate({value}, {});
  const std::size_t first_digit = value < 0 ? 1 : 0;
  for (std::size_t at = std::min(text.find('.'), text.size()); at > first_digit + 3; at -= 3) {
    text.insert(at - 3, ",");
  }
  return text;
}

std::string format_share(double share) {
  return std::isnan(share) ? "-"
                           : fmt::format("{:.{}f}%", share * 100, std::max(1, decimals_for(share * 100, 2)));
}

std::string format_seconds(double seconds, int digits) {
  return format_value(std::round(seconds * nanoseconds_per_second), duration_type, digits);
}

}  // namespace telsim::detail
