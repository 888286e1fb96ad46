// Covington, chapter 4: 1000 events that each do nothing but schedule themselves again, after an
// exponential time with a mean of 1000.
#pragma once

#include <telsim/event_lists/two_level_list.hpp>

namespace examples::hold_model {

/// The intervals span twice the mean, as in the paper.
telsim::LinkTraversals on_two_level_list(std::size_t intervals, std::size_t sublist_limit, int holds);
telsim::LinkTraversals on_linear_list(int holds);

}  // namespace examples::hold_model
