#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include <telsim/kernel/time.hpp>
#include <telsim/model/distribution.hpp>
#include <telsim/model/operations.hpp>
#include <telsim/model/place.hpp>

namespace telsim::detail {

inline constexpr double nanoseconds_per_second = 1e9;

/// "a duration"
std::string describe(Type type);
/// A value as a spec would give it, in a fitting unit and to `digits` significant digits: "1.5ms".
std::string format_value(double value, Type type, int digits = 6);
/// The same for a time; by default with all the digits that a message needs.
inline std::string format_time(Nanoseconds time, int digits = 12) {
  return format_value(static_cast<double>(time), duration_type, digits);
}
/// How many of the units in which values of this type are kept make one of those in which they are reported.
double report_scale(Type type);

struct Expr {
  Op op = Op::constant;
  Type type;
  Place place;
  double value = 0;  ///< Of a constant.
  int index = 0;     ///< Which parameter, variable, pool and so on; of a draw, which stream.
  Distribution distribution = Distribution::chance;
  std::vector<Expr> operands;

  /// Whether it, or any part of it, satisfies `test`.
  template <class Test>
  bool contains(const Test& test) const {
    bool found = test(*this);
    for (const Expr& operand : operands) {
      found = found || operand.contains(test);
    }
    return found;
  }

  /// Whether it is a built-in value of this kind, whatever its operands are.
  bool reads(Reads what) const { return builtin_of(op) != nullptr && builtin_of(op)->reads == what; }
  /// Whether it is an operator that may refuse its last operand, or its result.
  bool may_refuse() const;
  /// Whether it depends on nothing but parameters.
  bool is_fixed() const;
};

/// `leaf` gives the value of everything that is not an operator.
template <class Leaf>
double evaluate(const Expr& expr, const Leaf& leaf) {
  const Operator* row = operator_of(expr.op);
  if (row == nullptr) {
    return expr.op == Op::constant ? expr.value : leaf(expr);
  }
  const double first = evaluate(expr.operands[0], leaf);
  if (expr.op == Op::conditional) {
    return evaluate(expr.operands[first != 0 ? 1 : 2], leaf);
  }
  if (is_settled_by(expr.op, first)) {
    return first;
  }
  return apply(*row, {first, row->operands == 2 ? evaluate(expr.operands[1], leaf) : 0});
}

/// The values of one node's parameters, by their index.
struct ParameterValues {
  std::vector<double> numbers;
  std::vector<std::vector<double>> tables;        ///< Empty for those that are not tables.
  std::vector<std::vector<double>> running_sums;  ///< Of the tables that are drawn from as weights.
};

/// Checks that `index` is whole and below `count`; `what` is for the message, which is a UsageError.
std::size_t checked_index(double index, std::size_t count, std::string_view what);

/// For an expression that is_fixed(). `index` is the place in an array of nodes or links.
double evaluate_fixed(const Expr& expr, const ParameterValues& parameters, double index = 0);

}  // namespace telsim::detail
