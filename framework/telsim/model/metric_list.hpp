#pragma once

#include <telsim/model/model.hpp>

namespace telsim::detail {

/// Every metric that a model has unasked. New ones must come last, since stores know them by their places.
std::vector<Metric> list_metrics(const Model& model);

Type type_of_metric(const Model& model, const MetricKind& kind, int subject);

}  // namespace telsim::detail
