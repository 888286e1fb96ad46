// What the reports share.
#pragma once

#include <fmt/format.h>

#include <telsim/summary/sections.hpp>

#include "figures.hpp"
#include "model.hpp"

namespace telsim::csim {

template <class... Values>
void print(fmt::format_string<Values...> format, Values&&... values) {
  fmt::print(model().output, format, std::forward<Values>(values)...);
}

/// A title and column heads, which are printed only if a row follows.
class Heading {
 public:
  Heading(const char* title, const char* columns) : title_{title}, columns_{columns} {}

  template <class... Values>
  void row(fmt::format_string<Values...> format, Values&&... values) {
    if (title_ != nullptr) {
      print("\n{}\n\n{}\n", std::exchange(title_, nullptr), columns_);
    }
    csim::print(format, std::forward<Values>(values)...);
  }

 private:
  const char* title_;
  const char* columns_;
};

/// Members of sets included.
template <class Kind>
std::vector<const Kind*> resources_of_kind() {
  return detail::components_of<Kind>(model().simulation());
}

}  // namespace telsim::csim
