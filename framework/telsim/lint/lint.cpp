#include <telsim/lint/lint.hpp>

#include <fmt/format.h>

#include <telsim/lint/inspection.hpp>

namespace telsim::detail {

std::vector<Warning> find_warnings(const Model& model) {
  Inspection inspection{model};
  check_signals(inspection);
  check_blocks(inspection);
  check_names(inspection);
  return inspection.warnings();
}

std::string show_warning(const Model& model, const Warning& warning) {
  return show_at(model.files, warning.place, fmt::format("warning: {} [{}]", warning.text, warning.kind));
}

}  // namespace telsim::detail
