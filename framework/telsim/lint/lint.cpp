#include <telsim/lint/lint.hpp>

#include <algorithm>

#include <fmt/core.h>

#include <telsim/lint/findings.hpp>

namespace telsim::detail {
namespace {

bool uses_native_code(const Design& design) {
  return !design.native_actions.empty() ||
         std::ranges::any_of(design.blocks, [](const Block& block) { return !block.native.empty(); });
}

}  // namespace

Findings::Findings(const Model& checked)
    : model{checked},
      flow{find_signal_flow(checked)},
      has_native_code{std::ranges::any_of(checked.designs, uses_native_code)} {}

Findings::Key Findings::key_of(const Warning& warning) const {
  return {model.files[warning.place.file].path, warning.place.line, warning.place.column, warning.kind};
}

void Findings::warn(const Warning& warning) {
  verdicts_.try_emplace(key_of(warning), warning);
}

void Findings::judge(bool is_idle, const Warning& warning) {
  if (is_idle && !model.files[warning.place.file].path.starts_with("telsim:blocks/")) {
    warn(warning);
  } else {
    verdicts_[key_of(warning)].reset();
  }
}

std::vector<Warning> Findings::warnings() const {
  std::vector<Warning> all;
  for (const auto& [key, warning] : verdicts_) {
    if (warning) {
      all.push_back(*warning);
    }
  }
  std::ranges::stable_sort(all, {}, &Warning::place);
  return all;
}

std::vector<Warning> find_warnings(const Model& model) {
  Findings findings{model};
  check_signals(findings);
  check_blocks(findings);
  check_names(findings);
  return findings.warnings();
}

std::string show_warning(const Model& model, const Warning& warning) {
  return show_at(model.files, warning.place, fmt::format("warning: {} [{}]", warning.text, warning.kind));
}

}  // namespace telsim::detail
