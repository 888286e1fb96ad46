// Things in a spec that are allowed, but are hardly what was meant.
#pragma once

#include <telsim/model/model.hpp>

namespace telsim::detail {

struct Warning {
  std::string kind;  ///< Such as "unreachable-state"; docs/warnings.md has them all.
  Place place;
  std::string text;  ///< What is wrong, and the remedy.
};

/// In the order of their places.
std::vector<Warning> find_warnings(const Model& model);

/// "file:line:column: warning: text [kind]", and the line itself.
std::string show_warning(const Model& model, const Warning& warning);

}  // namespace telsim::detail
