#pragma once

#include <string>
#include <string_view>

namespace telsim::detail {

/// A path that starts with this is one of the files that telsim ships:
/// "telsim:specs/axe/local_exchange.yaml".
inline constexpr std::string_view shipped_prefix = "telsim:";

/// The folder that holds telsim's include/, lib/ and share/: $TELSIM_PREFIX, the one above the running
/// program, the one that the program was compiled against, the build tree, or the prefix that it was
/// configured for. Throws InputError if there is none.
std::string installation_prefix();

/// `path` as the system knows it.
std::string locate(const std::string& path);

std::string_view version();

}  // namespace telsim::detail
