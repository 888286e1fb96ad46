#pragma once

#include <telsim/spec/tree.hpp>
#include <telsim/spec/typing.hpp>

namespace telsim::detail {

/// Parses and checks a value. With `wanted`, it must have that type.
Expr parse_expression(const Tree& tree, std::optional<Type> wanted, Names& names, Diagnostics& diagnostics);

}  // namespace telsim::detail
