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

double operator_rows::exponential_of(double a, double /*unused*/) {
  return std::exp(a);
}

double operator_rows::logarithm_of(double a, double /*unused*/) {
  return std::log(a);
}

double operator_rows::power_of(double a, double b) {
  return std::pow(a, b);
}

void refuse_operand(const Operator& row) {
  throw UsageError{std::string{row.refusal}};
}

std::string describe(Type type) {
  const auto describe_number = [](Type::Number number) -> std::string {
    constexpr std::array names{"a rate", "a plain number", "a duration"};
    return std::abs(number.dimension) <= 1 ? names.at(number.dimension + 1)
                                           : fmt::format("a time to the power of {}", number.dimension);
  };
  return std::visit(
      Overloaded{describe_number, [](Type::Boolean) { return std::string{"true or false"}; },
                 [](Type::Named named) { return "a value of the enum " + named.enumeration->name; }},
      type.kind);
}

std::string format_value(double value, Type type, int digits) {
  const auto format_number = [&](Type::Number) {
    return type == duration_type
               ? format_duration(value, digits)
               : significant(value / report_scale(type), digits) + (type == rate_type ? "/s" : "");
  };
  return std::visit(
      Overloaded{
          format_number, [&](Type::Boolean) { return std::string{value != 0 ? "true" : "false"}; },
          [&](Type::Named named) { return named.enumeration->values.at(static_cast<std::size_t>(value)); }},
      type.kind);
}

double report_scale(Type type) {
  return std::pow(nanoseconds_per_second, std::max(type.dimension(), 0));
}

bool Expr::is_fixed() const {
  return !contains(
      [](const Expr& part) { return operator_of(part.op) == nullptr && !part.reads(Reads::parameters); });
}

bool Expr::may_refuse() const {
  const Operator* row = operator_of(op);
  if (row != nullptr && row->checks_result) {
    return std::ranges::any_of(operands, [](const Expr& operand) { return operand.op != Op::constant; }) ||
           !std::isfinite(row->compute(operands.front().value, operands.back().value));
  }
  return row != nullptr && row->refuses != nullptr &&
         (operands.back().op != Op::constant || row->refuses(operands.back().value));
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
    if (leaf.op == Op::table_count) {
      return static_cast<double>(parameters.tables[leaf.index].size());
    }
    return leaf.op == Op::index ? index : parameters.numbers[leaf.index];
  });
}

}  // namespace telsim::detail
