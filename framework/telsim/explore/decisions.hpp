// The names by which scenarios force decisions, and the words for their options.
#pragma once

#include <telsim/exchange/director.hpp>

namespace telsim::detail {

/// "B.away", "receivers", "AT.up"
std::string decision_name(const Model& model, const Decision& decision);
std::string stream_name(const Node& node, int stream);

/// In the order of the options. `design` and `stream` matter only for `choose`.
std::vector<std::string> option_words(Decision::Kind kind, const Design& design, int stream);

/// The decisions of a run, as a scenario's `decide` gives them.
class DecisionLog {
 public:
  void add(const Model& model, const Decision& decision, int option);
  void add(const Node& node, int stream, double value, Type type);

  /// In the order in which each was first met.
  std::vector<std::pair<std::string, std::vector<std::string>>> entries;

 private:
  void add(const std::string& name, std::string word);
};

}  // namespace telsim::detail
