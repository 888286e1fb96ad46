// A function block as the reader has checked it. Every int is an index, and `none` where there is none.
#pragma once

#include <telsim/model/action.hpp>

namespace telsim::detail {

enum class RuleKind : std::uint8_t { transition, save, ignore };

/// What a block does with a signal in a state.
struct Rule {
  RuleKind kind = RuleKind::transition;
  int site = 0;           ///< Its other sites follow this one.
  std::vector<int> rows;  ///< The states that it is given for; any_row() for `any`.
  int column = 0;
  std::optional<Expr> when;
  std::optional<Expr> cp;
  int when_site = 0;
  int cp_site = 0;
  Actions actions;
  int next = none;
  int otherwise = none;  ///< The rule to try if `when` does not hold.
  bool is_priority = false;

  /// Otherwise `cp` counts instructions.
  bool has_cost_as_time() const { return cp && cp->type == duration_type; }
};

struct Variable {
  std::string name;
  Place place;
  Expr initial;
};

struct Timer {
  int signal = 0;
  Place place;
  int duration = none;  ///< A formula.
};

/// A setting of a native block: a value if it reads as one, and in any case its text.
struct NativeSetting {
  std::string name;
  std::string text;
  int formula = none;
};

struct Block {
  std::string name;
  Place place;
  int site = 0;
  bool is_shared = false;
  std::optional<Expr> count;  ///< Present if it has individuals.
  int processor = none;
  std::vector<std::string> states;  ///< The first is the initial one.
  std::vector<Place> state_places;
  std::vector<int> inputs;  ///< The signals that it names, which are the first columns of its table.
  std::vector<Variable> variables;
  std::vector<Timer> timers;
  std::vector<Timer> periodic;
  std::vector<Rule> rules;
  /// The first rule for each state and input, row by row. The last row is the state `any`; the last two
  /// columns are the signal `any` and the continuous signals.
  std::vector<int> table;
  int setup = none;  ///< A routine for the variables whose initial values are not fixed.
  int init = none;   ///< A routine.
  std::string native;
  std::vector<NativeSetting> settings;

  int any_row() const { return static_cast<int>(states.size()); }
  int any_column() const { return static_cast<int>(inputs.size()); }
  int continuous_column() const { return any_column() + 1; }
  int columns() const { return any_column() + 2; }
  /// Whether the signal of this column is taken before others in this state.
  bool is_priority_input(int state, int column) const {
    const int rule = first_rule(state, column);
    return rule != none && rules[rule].column == column && rules[rule].is_priority;
  }
  int cell(int row, int column) const { return table[row * columns() + column]; }

  /// The order of looking up a rule: the first for which `accepts` is true, or `none`.
  template <class Test>
  int find_rule(int state, int column, const Test& accepts) const {
    // A continuous signal is no input, and `any` is the column of a signal that the block never names.
    const bool is_named = column < any_column();
    for (const int first :
         {cell(state, column), cell(any_row(), column), is_named ? cell(state, any_column()) : none,
          is_named ? cell(any_row(), any_column()) : none}) {
      for (int rule = first; rule != none; rule = rules[rule].otherwise) {
        if (accepts(rule)) {
          return rule;
        }
      }
    }
    return none;
  }
  /// The rule that is tried first, or `none`.
  int first_rule(int state, int column) const {
    return find_rule(state, column, [](int /*rule*/) { return true; });
  }
};

}  // namespace telsim::detail
