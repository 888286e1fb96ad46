#pragma once

#include <string>

#include <telsim/model/place.hpp>

namespace telsim::detail {

struct Warning {
  std::string kind;  ///< Such as "unreachable-state"; docs/warnings.md has them all.
  Place place;
  std::string text;  ///< What is wrong, and the remedy.
};

}  // namespace telsim::detail
