// Things in a spec that are allowed, but are hardly what was meant.
#pragma once

#include <telsim/lint/warning.hpp>
#include <telsim/model/model.hpp>

namespace telsim::detail {

/// In the order of their places.
std::vector<Warning> find_warnings(const Model& model);

/// "file:line:column: warning: text [kind]", and the line itself.
std::string show_warning(const Model& model, const Warning& warning);

}  // namespace telsim::detail
