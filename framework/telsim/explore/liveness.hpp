#pragma once

#include <telsim/model/design.hpp>

namespace telsim::detail {

/// By state and variable: whether the block may read its present value before it sets another.
std::vector<std::vector<bool>> live_variables(const Design& design, int block);

}  // namespace telsim::detail
