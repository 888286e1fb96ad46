// All that an expression is made of: its built-in values and its operators. The parser, typing, hints,
// warnings, the interpreter, the generator and exploration all read these rows.
#pragma once

#include <array>
#include <cmath>
#include <cstdint>
#include <string_view>

#include <telsim/model/type.hpp>

namespace telsim::detail {

enum class Op : std::uint8_t {
  constant,
  parameter,
  table,
  whole_table,
  table_count,
  variable,
  call_variable,
  field,
  now,
  index,
  individual,
  member,
  call_id,
  metric,
  sender_is,
  sender_index,
  pool_free,
  pool_busy,
  pool_queue,
  pool_size,
  pool_count,
  pool_least_loaded,
  processor_queue,
  processor_busy_time,
  processor_up,
  processor_count,
  processor_servers,
  processor_least_loaded,
  port_up,
  port_count,
  draw,
  pick,
  empirical,
  histogram,
  negate,
  logical_not,
  abs,
  floor,
  ceil,
  sqrt,
  exp,
  log,
  pow,
  conditional,
  logical_and,
  logical_or,
  add,
  subtract,
  multiply,
  divide,
  mod,
  min,
  max,
  less,
  less_equal,
  greater,
  greater_equal,
  equal,
  not_equal,
};

/// What an index counts among.
enum class Subject : std::uint8_t {
  nothing,
  signal,
  field,
  call_variable,
  outcome,
  parameter,
  processor,
  pool,
  port,
  measure,
  native_action,
  party,
  stream,
  distribution,
  state,
  variable,
  timer,
};

/// What a built-in value depends on.
enum class Reads : std::uint8_t {
  parameters,
  variables,
  identity,  ///< Which individual, member or call is at work.
  signal,
  clock,
  load,
  equipment,
  chance,
  results,
};

struct Builtin {
  /// One that is `of_array` takes no index, but its subject must be an array.
  enum class Index : std::uint8_t { none, if_array, optional, always, of_array };

  Op op;
  Reads reads;
  Subject subject = Subject::nothing;  ///< That of Expr::index.
  std::string_view name;               ///< A word of its own; or, if it has a subject, what follows its dot.
  Type type;                           ///< Of one that has a name.
  Index index = Index::none;
};

/// Where two things share a name, the earlier row wins.
inline constexpr auto builtins = std::to_array<Builtin>({
    {Op::constant, Reads::parameters},
    {Op::parameter, Reads::parameters, Subject::parameter},
    {Op::table, Reads::parameters, Subject::parameter, {}, {}, Builtin::Index::always},
    {Op::whole_table, Reads::parameters, Subject::parameter},
    {Op::table_count, Reads::parameters, Subject::parameter},
    {Op::variable, Reads::variables, Subject::variable},
    {Op::call_variable, Reads::variables, Subject::call_variable},
    {Op::field, Reads::signal, Subject::field},
    {Op::sender_is, Reads::signal, Subject::party},
    {Op::metric, Reads::results},
    {Op::draw, Reads::chance, Subject::stream},
    {Op::pick, Reads::chance, Subject::stream},
    {Op::empirical, Reads::chance, Subject::stream},
    {Op::histogram, Reads::chance, Subject::stream},
    {Op::now, Reads::clock, Subject::nothing, "now", duration_type},
    {Op::index, Reads::parameters, Subject::nothing, "index"},
    {Op::individual, Reads::identity, Subject::nothing, "index"},
    {Op::member, Reads::identity, Subject::nothing, "index"},
    {Op::call_id, Reads::identity, Subject::nothing, "call.id"},
    {Op::sender_index, Reads::signal, Subject::nothing, "sender.index"},
    {Op::port_up, Reads::equipment, Subject::port, "up", boolean_type, Builtin::Index::optional},
    {Op::port_count, Reads::equipment, Subject::port, "count"},
    {Op::processor_queue, Reads::load, Subject::processor, "queue", number_type, Builtin::Index::if_array},
    {Op::processor_busy_time, Reads::load, Subject::processor, "busy_time", duration_type,
     Builtin::Index::if_array},
    {Op::processor_up, Reads::equipment, Subject::processor, "up", boolean_type, Builtin::Index::if_array},
    {Op::processor_count, Reads::equipment, Subject::processor, "count"},
    {Op::processor_servers, Reads::load, Subject::processor, "servers", number_type,
     Builtin::Index::if_array},
    {Op::processor_least_loaded, Reads::load, Subject::processor, "least_loaded", number_type,
     Builtin::Index::of_array},
    {Op::pool_free, Reads::load, Subject::pool, "free", number_type, Builtin::Index::if_array},
    {Op::pool_busy, Reads::load, Subject::pool, "busy", number_type, Builtin::Index::if_array},
    {Op::pool_queue, Reads::load, Subject::pool, "queue", number_type, Builtin::Index::if_array},
    {Op::pool_size, Reads::load, Subject::pool, "size", number_type, Builtin::Index::if_array},
    {Op::pool_count, Reads::equipment, Subject::pool, "count"},
    {Op::pool_least_loaded, Reads::load, Subject::pool, "least_loaded", number_type,
     Builtin::Index::of_array},
});

/// A random function whose arguments are whole tables.
struct TableDraw {
  Op op;
  std::string_view name;
  std::string_view parameters;
  std::size_t tables;
  bool has_weights;  ///< In its last table.
};

inline constexpr auto table_draws = std::to_array<TableDraw>({
    {Op::pick, "pick", "weights", 1, true},
    {Op::empirical, "empirical", "table", 1, false},
    {Op::histogram, "histogram", "edges, weights", 2, true},
});

/// Which types an operator takes, and which it gives.
enum class Typing : std::uint8_t {
  logic,     ///< Booleans.
  plain,     ///< Numbers without a unit.
  same,      ///< Numbers of one dimension, which it keeps.
  order,     ///< The same, and it gives a boolean.
  equality,  ///< Two of any one type, and it gives a boolean.
  product,
  quotient,
  choice,  ///< A boolean and then two of any one type, which it keeps.
};

struct Operator {
  enum class Call : std::uint8_t { none, function, folds, unless_declared };

  Op op;
  std::string_view enumerator;
  std::string_view symbol;
  int operands;
  int precedence;  ///< 0 unless it stands between its operands.
  Call call;       ///< Whether it is written `symbol(a, b)`; with any number of operands if it `folds`.
  Typing typing;
  std::string_view in_cpp;  ///< Empty if C++ has no such operator.
  double (*compute)(double, double);
  /// Whether the last operand is one that stops the run; null if none is.
  bool (*refuses)(double) = nullptr;
  std::string_view refusal;
  bool checks_result = false;  ///< One that is not finite stops the run.
};

namespace operator_rows {

using enum Operator::Call;
using enum Typing;

constexpr double truth(bool holds) {
  return holds ? 1 : 0;
}

/// With the sign of the divisor.
inline double floored_mod(double a, double b) {
  const double rest = std::fmod(a, b);
  return rest != 0 && (rest < 0) != (b < 0) ? rest + b : rest;
}

// Out of line, so that no compiler replaces them with arithmetic that rounds otherwise.
double exponential_of(double a, double unused);
double logarithm_of(double a, double unused);
double power_of(double a, double b);

inline bool is_zero(double value) {
  return value == 0;
}

inline constexpr std::string_view by_zero = "division by zero; test the divisor first with `if` or `when`";

/// A symbol comes before any that it starts with.
inline constexpr auto all = std::to_array<Operator>({
    // clang-format off
    {Op::logical_or, "logical_or", "or", 2, 1, none, logic, "||", [](double a, double b) { return a != 0 ? a : b; }},
    {Op::logical_and, "logical_and", "and", 2, 2, none, logic, "&&", [](double a, double b) { return a == 0 ? a : b; }},
    {Op::logical_not, "logical_not", "not", 1, 0, none, logic, "!", [](double a, double) { return truth(a == 0); }},
    {Op::less_equal, "less_equal", "<=", 2, 4, none, order, "<=", [](double a, double b) { return truth(a <= b); }},
    {Op::greater_equal, "greater_equal", ">=", 2, 4, none, order, ">=", [](double a, double b) { return truth(a >= b); }},
    {Op::equal, "equal", "==", 2, 4, none, equality, "==", [](double a, double b) { return truth(a == b); }},
    {Op::not_equal, "not_equal", "!=", 2, 4, none, equality, "!=", [](double a, double b) { return truth(a != b); }},
    {Op::less, "less", "<", 2, 4, none, order, "<", [](double a, double b) { return truth(a < b); }},
    {Op::greater, "greater", ">", 2, 4, none, order, ">", [](double a, double b) { return truth(a > b); }},
    {Op::add, "add", "+", 2, 5, none, same, "+", [](double a, double b) { return a + b; }},
    {Op::subtract, "subtract", "-", 2, 5, none, same, "-", [](double a, double b) { return a - b; }},
    {Op::negate, "negate", "-", 1, 0, none, same, "-", [](double a, double) { return -a; }},
    {Op::multiply, "multiply", "*", 2, 6, none, product, "*", [](double a, double b) { return a * b; }},
    {Op::divide, "divide", "/", 2, 6, none, quotient, "/", [](double a, double b) { return a / b; }, is_zero, by_zero},
    {Op::min, "min", "min", 2, 0, folds, same, "", [](double a, double b) { return b < a ? b : a; }},
    {Op::max, "max", "max", 2, 0, folds, same, "", [](double a, double b) { return a < b ? b : a; }},
    {Op::mod, "mod", "mod", 2, 6, function, same, "", floored_mod, is_zero, by_zero},
    {Op::abs, "abs", "abs", 1, 0, function, same, "", [](double a, double) { return std::fabs(a); }},
    {Op::floor, "floor", "floor", 1, 0, function, plain, "", [](double a, double) { return std::floor(a); }},
    {Op::ceil, "ceil", "ceil", 1, 0, function, plain, "", [](double a, double) { return std::ceil(a); }},
    {Op::sqrt, "sqrt", "sqrt", 1, 0, unless_declared, plain, "", [](double a, double) { return std::sqrt(a); },
     [](double a) { return a < 0; }, "the square root of a negative number; bound it, as in sqrt(max(0, ...))"},
    {Op::exp, "exp", "exp", 1, 0, unless_declared, plain, "", exponential_of, nullptr,
     "exp gives too large a number; bound it, as in exp(min(700, ...))", true},
    {Op::log, "log", "log", 1, 0, unless_declared, plain, "", logarithm_of,
     [](double a) { return a <= 0; }, "the logarithm of a number that is not above 0; test it first with `if`"},
    {Op::pow, "pow", "pow", 2, 0, unless_declared, plain, "", power_of, nullptr,
     "this power is too large, or is no real number; look for a base of 0 or less", true},
    {Op::conditional, "conditional", "if", 3, 0, unless_declared, choice, "", nullptr},
    // clang-format on
});

}  // namespace operator_rows

/// Null if `op` has no row in `rows`.
template <class Rows>
constexpr const typename Rows::value_type* row_of(const Rows& rows, Op op) {
  for (const auto& row : rows) {
    if (row.op == op) {
      return &row;
    }
  }
  return nullptr;
}

constexpr const Builtin* builtin_of(Op op) {
  return row_of(builtins, op);
}

constexpr const Operator* operator_of(Op op) {
  return row_of(operator_rows::all, op);
}

[[noreturn]] void refuse_operand(const Operator& row);

/// Braces evaluate from left to right, where a function's arguments need not.
using Operands = std::array<double, 2>;

[[gnu::always_inline]] inline double apply(const Operator& row, Operands operands) {
  if (row.refuses != nullptr && row.refuses(operands[row.operands - 1])) [[unlikely]] {
    refuse_operand(row);
  }
  const double result = row.compute(operands[0], operands[1]);
  if (row.checks_result && !std::isfinite(result)) [[unlikely]] {
    refuse_operand(row);
  }
  return result;
}

template <Op op>
double apply(Operands operands) {
  constexpr const Operator& row = *operator_of(op);
  return apply(row, operands);
}

/// Whether the first operand of `and` or `or` is the result, so that the second is not evaluated.
constexpr bool is_settled_by(Op op, double first) {
  return (op == Op::logical_and && first == 0) || (op == Op::logical_or && first != 0);
}

}  // namespace telsim::detail
