#pragma once

#include <telsim/spec/tree.hpp>

namespace telsim::detail {

/// Parses one file as people type YAML. Null if its syntax is at fault, which `diagnostics` then says.
TreePtr parse_yaml(const std::vector<SourceFile>& files, int file, Diagnostics& diagnostics);

/// The first of these lines that has letters beyond ASCII outside its comment, or 0.
int first_with_letters(const SourceFile& source, const std::vector<std::size_t>& lines);

}  // namespace telsim::detail
