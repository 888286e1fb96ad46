// Small changes to text that several layers make.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace telsim::detail {

/// With a space for each control character, which would break a line or command a terminal.
std::string printable(std::string_view text);

/// Without the spaces at its ends.
std::string_view trimmed(std::string_view text);

/// Commas in brackets belong to a part: `uniform(1s, 2s)`.
std::vector<std::string> split_at_commas(std::string_view text);

}  // namespace telsim::detail
