#include <telsim/model/state_graph.hpp>

#include <algorithm>

#include <telsim/model/effects.hpp>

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
  using Kind = Effects::Output::Kind;
  for (const Action& action : actions) {
    const Effects effects = effects_of(action);
    Endings after;
    for (auto& [state, signals] : endings) {
      for (const Effects::Output& output : effects.outputs) {
        if (output.kind == Kind::signal || output.kind == Kind::rp_job) {
          add_new(signals, output.signal);
        }
      }
      if (effects.next_state != none) {
        merge(after[effects.next_state], signals);
      }
    }
    for (const Actions* branch : effects.branches) {
      for (const auto& [state, signals] : follow(*branch, endings)) {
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
  std::vector<int> rules;
  block.find_rule(state, column, [&](int rule) {
    rules.push_back(rule);
    return !block.rules[rule].when;
  });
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
