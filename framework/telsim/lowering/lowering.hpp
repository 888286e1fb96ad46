#pragma once

#include <telsim/lowering/term.hpp>
#include <telsim/model/design.hpp>

namespace telsim::detail {

LoweredDesign lower(const Design& design);

}  // namespace telsim::detail
