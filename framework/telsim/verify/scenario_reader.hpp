#pragma once

#include <telsim/spec/tree.hpp>
#include <telsim/verify/scenario.hpp>

namespace telsim::detail {

/// A scenario's `params`, as "NAME=VALUE".
std::vector<std::string> read_scenario_settings(const Tree& scenario, Diagnostics& diagnostics);

/// `model` is the one that has been loaded with those settings.
Scenario read_scenario(const Tree::Entry& entry, const Model& model, Diagnostics& diagnostics);

}  // namespace telsim::detail
