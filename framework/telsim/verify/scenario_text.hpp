#pragma once

#include <telsim/explore/decisions.hpp>

namespace telsim::detail {

/// A scenario that is to be written down.
struct ScenarioText {
  std::string name;
  std::string comment;
  std::string traffic;
  int calls = 1;
  bool is_typical = false;
  bool forbids_unhandled = false;
  std::optional<std::uint64_t> seed;
  std::vector<std::string> settings;  ///< "NAME=VALUE"
  DecisionLog decisions;
  std::vector<std::string> order;
  std::vector<std::vector<std::string>> expected;  ///< The signals of each group may come in any order.
  std::string outcome;
};

/// As an entry of `scenarios`, indented for it.
std::string write_scenario(const ScenarioText& scenario);

}  // namespace telsim::detail
