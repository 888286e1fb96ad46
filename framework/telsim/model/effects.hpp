// What each action may do. Warnings, diagrams and exploration know actions only through this.
#pragma once

#include <algorithm>

#include <telsim/model/design.hpp>

namespace telsim::detail {

struct Effects {
  /// What an expression's value is for.
  enum class Use : std::uint8_t { steers, delays, weighs, is_assigned };
  struct Read {
    const Expr* expr;
    Use use;
    const Assignment* assignment = nullptr;
  };

  /// A message that the action makes.
  struct Output {
    enum class Kind : std::uint8_t { signal, timeout, rp_job, rp_answer, grant, preemption };
    Kind kind;
    int signal;
    std::optional<Target> target;  ///< Of a signal. A preemption goes to a holder, and the others come back.
    int equipment = none;          ///< The processor or the pool.
    const Expr* delay = nullptr;
  };

  std::vector<Read> reads;
  std::vector<Output> outputs;           ///< Fields that it assigns are those of the last.
  std::vector<const Actions*> branches;  ///< Exactly one of them runs, if there are any.
  int stream = none;                     ///< That picks the branch.
  std::vector<int> seizes;               ///< One of these pools.
  bool is_plain_seizure = true;
  std::vector<int> releases;
  int resizes_pool = none;
  int resizes_processor = none;
  int stops = none;  ///< A timer, which it may also start again.
  int next_state = none;
  bool starts_call = false;
  bool reaches_other_call = false;
  bool gives_outcome = false;
  bool is_opaque = false;  ///< C++, which may do anything.

  bool makes(Output::Kind kind) const {
    return std::ranges::find(outputs, kind, &Output::kind) != outputs.end();
  }

  /// Whether it does no more than `reads` says.
  bool only_assigns() const;
  /// Whether it changes nothing, but for sending signals and recording. Its branches have their own say.
  bool only_sends() const;
};

Effects effects_of(const Action& action);

/// Calls `visit(action, effects)` for every action, those in branches too, in the order written.
template <class Visitor>
void for_each_action(const Actions& actions, const Visitor& visit) {
  for (const Action& action : actions) {
    const Effects effects = effects_of(action);
    visit(action, effects);
    for (const Actions* branch : effects.branches) {
      for_each_action(*branch, visit);
    }
  }
}

/// The same with `visit(action, effects, block)`; `block` is `none` for the actions of a source.
template <class Visitor>
void for_each_action(const Design& design, const Visitor& visit) {
  const auto visit_all = [&](const Actions& actions, int block) {
    for_each_action(actions,
                    [&](const Action& action, const Effects& effects) { visit(action, effects, block); });
  };
  for (int block = 0; block < std::ssize(design.blocks); ++block) {
    for (const Rule& rule : design.blocks[block].rules) {
      visit_all(rule.actions, block);
    }
  }
  for (const Routine& routine : design.routines) {
    visit_all(routine.actions, routine.block);
  }
}

}  // namespace telsim::detail
