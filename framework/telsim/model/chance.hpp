// What a model leaves to chance.
#pragma once

#include <telsim/model/model.hpp>

namespace telsim::detail {

/// False if all its replications are the same. C++ blocks and actions are taken to draw.
bool has_randomness(const Model& model);

/// How long a failure typically lasts, in seconds; infinity if it lasts for good, or if that cannot be told.
double typical_outage(const Model& model, const FailureModel& failure);

}  // namespace telsim::detail
