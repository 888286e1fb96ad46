#pragma once

#include <telsim/exchange/spec.hpp>

namespace telsim::detail {

/// Gives a Model dispatch tables whose functions run its lowered code as it stands, so that no compiler is
/// needed.
Spec interpret(std::shared_ptr<const Model> model);

}  // namespace telsim::detail
