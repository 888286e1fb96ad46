#include <telsim/model/state_graph.hpp>

#include <algorithm>

namespace telsim::detail {
namespace {

void add_new(std::vector<int>& signals, int signal) {
  if (std::ranges::find(signals, signal) == signals.end()) {
    signals.push_back(signal);
  }
}

void merge(std::vector<int>& signals, const std::vector<int>& more) {
  for (const int signal : more) {
    add_new(signals, signal);
  }
}

Endings follow(const Actions& actions, Endings endings) {
  using enum Action::Kind;
  for (const Action& action : actions) {
    Endings after;
    if (action.kind == next) {
      for (const auto& [state, signals] : endings) {
        merge(after[action.subject], signals);
      }
    } else if (action.kind == send || action.kind == spawn || action.kind == rp) {
      for (auto& [state, signals] : endings) {
        add_new(signals, action.kind == rp ? action.job : action.signal);
      }
    }
    for (const Actions& branch : action.branches) {
      for (const auto& [state, signals] : follow(branch, endings)) {
        merge(after[state], signals);
      }
    }
    if (!after.empty()) {
      endings = std::move(after);
    }
  }
  return endings;
}

/// The rules that the look-up may come to for one column: those up to the first without a condition.
std::vector<int> rules_for(const Block& block, int state, int column) {
  std::vector<int> cells{block.cell(state, column), block.cell(block.any_row(), column)};
  if (column < block.any_column()) {
    cells.insert(cells.end(),
                 {block.cell(state, block.any_column()), block.cell(block.any_row(), block.any_column())});
  }
  std::vector<int> rules;
  for (const int first : cells) {
    for (int rule = first; rule != none; rule = block.rules[rule].otherwise) {
      rules.push_back(rule);
      if (!block.rules[rule].when) {
        return rules;
      }
    }
  }
  return rules;
}

}  // namespace

Endings endings_of(const Actions& actions, int next) {
  return follow(actions, {{next, {}}});
}

std::set<int> states_after(const Block& block, int state) {
  std::set<int> states;
  for (int column = 0; column < block.columns(); ++column) {
    for (const int rule : rules_for(block, state, column)) {
      for (const auto& [next, signals] : endings_of(block.rules[rule].actions, block.rules[rule].next)) {
        if (next != none && next != state) {
          states.insert(next);
        }
      }
    }
  }
  return states;
}

}  // namespace telsim::detail
