#include <telsim/model/expression.hpp>

#include <fmt/format.h>

#include <telsim/kernel/error.hpp>

namespace telsim::detail {
namespace {

std::string significant(double value, int digits) {
  const bool is_long = std::fabs(value) >= std::pow(10, digits) - 0.5 && std::fabs(value) < 1e15;
  return is_long ? fmt::format("{:.0f}", value) : fmt::format("{:.{}g}", value + 0.0, digits);
}

std::string format_duration(double nanoseconds, int digits) {
  struct Unit {
    const char* name;
    double size;
  };
  const double magnitude = std::fabs(nanoseconds);
  for (const Unit unit : {Unit{"h", 3600e9}, Unit{"min", 60e9}}) {
    if (magnitude >= unit.size && std::fmod(magnitude, unit.size) == 0) {
      return significant(nanoseconds / unit.size, digits) + unit.name;
    }
  }
  for (const Unit unit : {Unit{"s", 1e9}, Unit{"ms", 1e6}, Unit{"us", 1e3}}) {
    if (magnitude >= unit.size || magnitude == 0) {
      return significant(nanoseconds / unit.size, digits) + unit.name;
    }
  }
  return significant(nanoseconds, digits) + "ns";
}

}  // namespace

void reject_division_by_zero() {
  throw UsageError{"division by zero; test the divisor first with `if` or `when`"};
}

std::string describe(Type type) {
  if (type.is_boolean) {
    return "true or false";
  }
  switch (type.dimension) {
    case 0:
      return "a plain number";
    case 1:
      return "a duration";
    case -1:
      return "a rate";
    default:
      return fmt::format("a time to the power of {}", type.dimension);
  }
}

std::string format_value(double value, Type type, int digits) {
  if (type.is_boolean) {
    return value != 0 ? "true" : "false";
  }
  if (type == duration_type) {
    return format_duration(value, digits);
  }
  return significant(value / report_scale(type), digits) + (type == rate_type ? "/s" : "");
}

double report_scale(Type type) {
  return std::pow(nanoseconds_per_second, std::max(type.dimension, 0));
}

bool Expr::is_fixed() const {
  return !contains(
      [](const Expr& part) { return part.op > Op::table && part.op < Op::negate && part.op != Op::index; });
}

std::size_t checked_index(double index, std::size_t count, std::string_view what) {
  if (!(index >= 0 && index < static_cast<double>(count) && index == std::floor(index))) [[unlikely]] {
    throw UsageError{fmt::format("{} has no element {}; it has {}, numbered from 0", what, index, count)};
  }
  return static_cast<std::size_t>(index);
}

double evaluate_fixed(const Expr& expr, const ParameterValues& parameters, double index) {
  return evaluate(expr, [&](const Expr& leaf) {
    if (leaf.op == Op::table) {
      const std::vector<double>& table = parameters.tables[leaf.index];
      return table[checked_index(evaluate_fixed(leaf.operands[0], parameters, index), table.size(),
                                 "the table")];
    }
    return leaf.op == Op::index ? index : parameters.numbers[leaf.index];
  });
}

}  // namespace telsim::detail
