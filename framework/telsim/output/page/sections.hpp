// The sections that the pages of all commands share.
#pragma once

#include <telsim/output/page/page.hpp>
#include <telsim/output/page/variant.hpp>

namespace telsim::detail {

/// With the unit that suits the largest value, and the limit that a requirement sets.
Plot metric_plot(const Model& model, std::size_t metric, std::vector<Plot::Curve> curves);
/// Such a plot is left out, unless it comes first.
bool is_all_zero(const Plot& plot);

void add_requirements(Page& page, const std::vector<Variant>& subjects);
/// Time series, distributions, the CP profile, a call's sequence chart and the text report.
void add_details(Page& page, const std::vector<Variant>& subjects);
void add_reproduction(Page& page, const std::string& command, const std::vector<const Model*>& models);

}  // namespace telsim::detail
