#pragma once

#include <telsim/exchange/pools.hpp>

namespace telsim::detail {

/// The calls that do nothing but queue, for devices that such calls hold, that have failed for good, or that
/// their pool will never have; or that queue behind such a call.
std::vector<Call*> calls_in_circular_wait(const Pools& pools);

}  // namespace telsim::detail
