#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace telsim::detail {

/// The name that `typed` is most likely a slip for, or nothing if none is near. Near is one edit or swap
/// for every three letters, and at most three, ignoring case. The first of equals wins.
std::string nearest_name(std::string_view typed, const std::vector<std::string>& names);

/// The remedy for an unknown name: "did you mean 'X'?", "choose from a, b, c" or "there are none".
std::string suggest(std::string_view typed, const std::vector<std::string>& names);

}  // namespace telsim::detail
