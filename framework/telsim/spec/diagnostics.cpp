#include <telsim/spec/diagnostics.hpp>

#include <fmt/format.h>

#include <telsim/io/nearest.hpp>
#include <telsim/kernel/error.hpp>

namespace telsim::detail {
namespace {

constexpr std::size_t max_errors = 200;

}  // namespace

void Diagnostics::error(Place place, std::string text) {
  errors_.emplace(place, std::move(text));
  if (errors_.size() >= max_errors) {
    throw_errors();
  }
}

void Diagnostics::unknown(Place place, std::string_view kind, std::string_view name,
                          const std::vector<std::string>& known) {
  if (!errors_.contains(place)) {
    error(place, fmt::format("there is no {} '{}'; {}", kind, name, suggest(name, known)));
  }
}

void Diagnostics::duplicate(Place place, std::string_view name, Place first) {
  error(place,
        fmt::format("'{}' is already defined at {}; rename or remove one of them\n{:>5} | {:.200}", name,
                    file_and_line(files_, first), first.line, files_[first.file].line(first.line)));
}

void Diagnostics::throw_errors() const {
  if (errors_.empty()) {
    return;
  }
  std::string text;
  for (const auto& [place, error] : errors_) {
    text += show_at(files_, place, "error: " + error);
  }
  text += fmt::format("{} error{}{}", errors_.size(), errors_.size() == 1 ? "" : "s",
                      errors_.size() >= max_errors ? "; reading stopped there" : "");
  throw InputError{text};
}

}  // namespace telsim::detail
