#pragma once

#include <telsim/model/model.hpp>

namespace telsim::detail {

/// Sets of equal nodes on the same port of another, which treats the index of a link as no more than a return
/// address. A call from one of them goes the same ways as from any other, provided that nothing is sent to a
/// node that the call has not been in; the search must watch for that.
std::vector<std::vector<int>> interchangeable_nodes(const Model& model);

}  // namespace telsim::detail
