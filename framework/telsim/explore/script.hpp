#pragma once

#include <telsim/explore/decisions.hpp>
#include <telsim/explore/influence.hpp>

namespace telsim::detail {

/// Makes the decisions of one move as a list of choices says, and counts through all such lists.
class Script final : public Director {
 public:
  Script(const Model& model, const Influence& influence);

  /// A byte for each decision, which counts among its possible options. Decisions past its end take the
  /// first.
  void begin(std::string choices);
  const std::string& choices() const { return choices_; }
  /// The list that follows the one just played; nothing after the last.
  std::optional<std::string> following() const;

  int decide(const Decision& decision) override;
  double draw(const Node& node, int stream, Distribution distribution, const DrawArguments& arguments,
              double natural) override;

  double draw_among(const Node& node, int stream, std::span<const double> candidates, bool are_all,
                    double natural) override;

  DecisionLog* log = nullptr;

 private:
  bool is_possible(const Decision& decision, int option) const;
  std::size_t choose_among(std::size_t count);

  const Model& model_;
  const Influence& influence_;
  std::set<std::pair<FailureModel::Subject, int>> failing_;
  std::string choices_;
  std::vector<std::size_t> counts_;
};

}  // namespace telsim::detail
