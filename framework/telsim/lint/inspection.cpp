#include <telsim/lint/inspection.hpp>

#include <algorithm>

namespace telsim::detail {

Inspection::Inspection(const Model& checked)
    : model{checked},
      flow{find_signal_flow(checked)},
      has_native_code{std::ranges::any_of(checked.designs, &Design::has_native_code)} {}

Inspection::Key Inspection::key_of(const Warning& warning) const {
  return {model.files[warning.place.file].path, warning.place.line, warning.place.column, warning.kind};
}

void Inspection::warn(const Warning& warning) {
  verdicts_.try_emplace(key_of(warning), warning);
}

void Inspection::judge(bool is_idle, const Warning& warning) {
  if (is_idle && !model.files[warning.place.file].path.starts_with("telsim:blocks/")) {
    warn(warning);
  } else {
    verdicts_[key_of(warning)].reset();
  }
}

std::vector<Warning> Inspection::warnings() const {
  std::vector<Warning> all;
  for (const auto& [key, warning] : verdicts_) {
    if (warning) {
      all.push_back(*warning);
    }
  }
  std::ranges::stable_sort(all, {}, &Warning::place);
  return all;
}

}  // namespace telsim::detail
