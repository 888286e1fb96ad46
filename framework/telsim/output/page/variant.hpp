#pragma once

#include <telsim/study/runner.hpp>

namespace telsim::detail {

/// Of one section of a page.
inline constexpr std::size_t max_plots = 9;

/// A point that a page shows in detail.
struct Variant {
  std::string label;
  Summary summary;
  TimeSeries series;
};

/// Runs the first replication again for a time series of `metrics`, or of its key metrics if there are none.
Variant examine(const Trial& trial, std::string label, Runner& runner,
                const std::vector<std::string>& metrics = {});

}  // namespace telsim::detail
