// Expressions and actions as C++. Each case has its twin in the interpreter, which makes the same calls
// of Step in the same order.
#pragma once

#include <generators/cpp_text.hpp>
#include <telsim/model/model.hpp>

namespace telsim::detail {

using Enumerators = std::vector<std::string>;

/// What the generated code calls each index of one design, and of the block being written.
struct CppNames {
  Enumerators signals;
  std::vector<Enumerators> fields;  ///< By signal.
  Enumerators call_variables;
  Enumerators outcomes;
  Enumerators parameters;
  Enumerators processors;
  Enumerators pools;
  Enumerators ports;
  Enumerators measures;
  Enumerators natives;
  Enumerators parties;  ///< The blocks come first.
  Enumerators states;
  Enumerators variables;
  Enumerators timers;
};

class StatementWriter {
 public:
  /// `signal` is the one whose fields can be read, if any.
  StatementWriter(const Model& model, const Design& design, const CppNames& names, CodeText& code,
                  int signal = none)
      : model_{model}, design_{design}, names_{names}, code_{code}, signal_{signal} {}

  /// A bool for a boolean, and otherwise a double.
  std::string expression(const Expr& expr) const { return expression(expr, false); }
  void write(const Actions& actions);
  void write_site(int site);

 private:
  std::string expression(const Expr& expr, bool is_operand) const;
  std::string leaf(const Expr& expr) const;
  std::string operation(const Expr& expr, bool is_operand) const;
  std::string list(const std::vector<Expr>& exprs) const;
  void write(const Action& action);
  void write_assignment(const Assignment& assignment, const Action& action);
  void write_send(const Action& action);
  void write_branches(const std::string& condition, const Action& action);
  void write_choice(const Action& action);

  const Model& model_;
  const Design& design_;
  const CppNames& names_;
  CodeText& code_;
  int signal_;
};

}  // namespace telsim::detail
