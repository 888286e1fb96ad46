#pragma once

#include <telsim/model/model.hpp>

namespace telsim::detail {

/// Every metric of a model, in the order of reports.
std::vector<Metric> list_metrics(const Model& model);

}  // namespace telsim::detail
