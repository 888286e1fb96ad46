#pragma once

#include <telsim/spec/tree.hpp>

namespace telsim::detail {

/// Parses one file as people type YAML. Null if its syntax is at fault, which `diagnostics` then says.
TreePtr parse_yaml(const std::vector<SourceFile>& files, int file, Diagnostics& diagnostics);

}  // namespace telsim::detail
