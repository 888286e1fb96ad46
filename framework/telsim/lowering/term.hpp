// Lowered code: calls of Step's functions, operators, and branches. The interpreter runs it and the generator
// writes it, and neither knows any action.
#pragma once

#include <telsim/exchange/code.hpp>

namespace telsim::detail {

/// An argument that says which signal, pool, timer and so on.
struct Name {
  Subject subject = Subject::nothing;
  int index = 0;
  int owner = none;  ///< Of a field, its signal.
};

/// A constant, an operation, or a call whose arguments are its names and then its operands.
struct Term {
  double operator()(Step& step) const { return run(*this, step); }

  double (*run)(const Term&, Step&) = nullptr;
  std::array<Name, 3> names;
  std::vector<Term> operands;
  double value = 0;
  const Operator* operation = nullptr;
  std::string_view function;
  Type type;
  bool takes_list = false;    ///< The operands are one argument, in braces.
  bool returns_bool = false;  ///< In C++. Other booleans are kept as 0 or 1.
  bool may_refuse = false;    ///< An operation that checks its last operand.
  bool may_fail = false;      ///< It may stop the run or ask a director, so it matters when it is evaluated.
};

struct Statement;
using Statements = std::vector<Statement>;

struct Statement {
  int site = 0;  ///< Counted from that of its rule or routine.
  Term term;
  /// If there are any, the term picks one: a boolean the first if it is true, and a number by its value.
  std::vector<Statements> branches;
  std::vector<std::string> labels;  ///< Of branches that are picked by number.
  bool repeats = false;             ///< Its only branch runs for as long as the term is true.
};

struct LoweredRule {
  std::optional<Statement> when;
  double fixed_cp = 0;
  std::optional<Term> cp;  ///< Unless it is fixed.
  Statements body;
};

struct LoweredDesign {
  std::vector<std::vector<LoweredRule>> rules;  ///< By block.
  std::vector<Term> formulas;
  std::vector<Statements> routines;
};

}  // namespace telsim::detail
