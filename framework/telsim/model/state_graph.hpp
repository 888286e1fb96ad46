// Where a block's transitions may lead, whatever their conditions and decisions come to.
#pragma once

#include <map>
#include <set>

#include <telsim/model/block.hpp>

namespace telsim::detail {

/// By the state that they may end in, `none` for the present one: the signals and RP jobs that may be sent on
/// the way there.
using Endings = std::map<int, std::vector<int>>;

/// `next` holds unless an action says otherwise.
Endings endings_of(const Actions& actions, int next);

/// The other states that one transition can lead to from `state`.
std::set<int> states_after(const Block& block, int state);

}  // namespace telsim::detail
