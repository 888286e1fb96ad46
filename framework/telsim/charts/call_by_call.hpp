#pragma once

#include <iosfwd>
#include <memory>
#include <vector>

#include <telsim/charts/chart.hpp>
#include <telsim/charts/selection.hpp>

namespace telsim::detail {

/// A text ladder for each call, one after the other: in the order of `ranking`, or as they end if it is
/// empty. `measure` names what they were ranked by.
std::unique_ptr<Chart> make_call_by_call(std::ostream& out, const ChartOptions& options,
                                         std::vector<RankedCall> ranking, std::string measure);

}  // namespace telsim::detail
