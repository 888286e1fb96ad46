#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace telsim::detail {

/// Counts of calls in intervals of equal length.
struct LoadProfile {
  std::int64_t interval = 0;  ///< In nanoseconds.
  std::vector<double> counts;
};

/// Reads a CSV file in the forms of docs/csv.md. An empty `column` is the one named calls, count or the
/// like, or the only one besides the time. An `interval` of 0 is the spacing of the time column.
LoadProfile read_load_profile(const std::string& path, const std::string& column, std::int64_t interval,
                              const std::string& date_order);

}  // namespace telsim::detail
