// The bounds on what is read. docs/limits.md lists them for users.
#pragma once

#include <cstddef>

namespace telsim::detail::limits {

inline constexpr std::size_t file_bytes = 32 << 20;
inline constexpr std::size_t files = 10'000;
inline constexpr std::size_t include_depth = 32;
inline constexpr std::size_t nesting = 100;
inline constexpr std::size_t name_bytes = 200;
inline constexpr int operations = 200;         ///< In one expression.
inline constexpr std::size_t states = 60'000;  ///< Of one block, as is the next.
inline constexpr std::size_t timers = 30'000;
inline constexpr std::size_t buffers = 64;
inline constexpr std::size_t fields = 64;
inline constexpr double processor_array = 512;
inline constexpr std::size_t alternatives = 64;          ///< Of one `seize` or `release`.
inline constexpr double individuals_of_a_call = 10'000;  ///< Of one block.
inline constexpr std::size_t table_rows = 10'000'000;    ///< Of a table from a file.
inline constexpr double windows = 100'000;               ///< Of one requirement.

// In a whole spec; see Allowances.
inline constexpr std::size_t spec_bytes = 64 << 20;
inline constexpr std::size_t values = 3'000'000;
inline constexpr std::size_t actions = 500'000;
inline constexpr std::size_t all_operations = 5'000'000;
inline constexpr std::size_t table_cells = 20'000'000;
inline constexpr std::size_t nodes = 100'000;
inline constexpr std::size_t links = 200'000;
inline constexpr std::size_t parts = 1'000'000;
inline constexpr std::size_t gauges = 1'000'000;
inline constexpr std::size_t node_values = 30'000'000;
inline constexpr std::size_t population = 20'000'000;
inline constexpr std::size_t individuals = 100'000'000;
inline constexpr std::size_t pool_elements = 20'000'000;
inline constexpr std::size_t named_values = 1'000;

/// What the calls under way, and their messages, may each take by default.
inline constexpr std::size_t live_bytes = std::size_t{2} << 30;

}  // namespace telsim::detail::limits
