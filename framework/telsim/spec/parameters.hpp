#pragma once

#include <telsim/spec/scope.hpp>

namespace telsim::detail {

/// Reads the `params` section, in the order in which they depend on each other.
void read_parameters(DesignContext& context);

/// Reads one of DesignContext::unread_parameters, and returns its index.
int read_parameter(DesignContext& context, const std::string& name);

/// Reads the value of a parameter, or of a table; `like` is the declaration that it must match, if any.
Parameter read_parameter_value(const Tree& tree, const Parameter* like, Scope& scope);

}  // namespace telsim::detail
