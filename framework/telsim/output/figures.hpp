// Numbers as a reader wants them.
#pragma once

#include <telsim/model/metric.hpp>
#include <telsim/study/aggregate.hpp>

namespace telsim::detail {

struct ShownUnit {
  const char* name;  ///< As it follows a number: " ms", "%".
  double factor;
};

ShownUnit unit_for(double value, const Metric& metric);
/// "delay (ms)"
std::string axis_label(const std::string& quantity, ShownUnit unit);

/// "1.52 ±0.03 ms", "83.1 ±0.2%": in a fitting unit, with no more digits than the interval supports.
/// A dash if nothing was observed.
std::string format_estimate(Estimate estimate, const Metric& metric);

/// Four digits, or all before the point, with commas between thousands; a dash for no_value.
std::string format_number(double value);
/// "12.5%"
std::string format_share(double share);

/// A time in seconds, as a spec would give it.
std::string format_seconds(double seconds, int digits = 6);

}  // namespace telsim::detail
