#include <telsim/spec/typing.hpp>

#include <algorithm>

#include <fmt/format.h>

#include <telsim/io/nearest.hpp>
#include <telsim/stats/tally.hpp>

namespace telsim::detail {
namespace {

using Misuse = Names::Misuse;

Expr operation(Op op, Type type, std::vector<Expr> operands) {
  const auto is_constant = [](const Expr& operand) { return operand.op == Op::constant; };
  const Place place = operands.front().place;
  Expr expr{.op = op, .type = type, .place = place, .operands = std::move(operands)};
  // A division by zero is left for the run to report, if it ever gets there.
  if (!std::ranges::all_of(expr.operands, is_constant) || expr.may_refuse()) {
    return expr;
  }
  const double value = evaluate_fixed(expr, {});
  if (!std::isfinite(value)) {
    throw Misuse{"this number is out of range; keep it below 1e300"};
  }
  return constant(value, type, expr.place);
}

/// An initializer list would copy them.
template <class... Parts>
std::vector<Expr> list_of(Parts... parts) {
  std::vector<Expr> all;
  (all.push_back(std::move(parts)), ...);
  return all;
}

Expr operation(Op op, Type type, Expr left, Expr right) {
  return operation(op, type, list_of(std::move(left), std::move(right)));
}

void require_numeric(const Expr& expr, std::string_view symbol) {
  if (!expr.type.is_number()) {
    throw Misuse{fmt::format("`{}` needs a number, but gets {}; {}", symbol, describe(expr.type),
                             expr.type.is_boolean()
                                 ? "join conditions with `and` or `or`"
                                 : "compare it with `==`, or look up a number for it in a table")};
  }
}

void unify(Expr& left, Expr& right, std::string_view symbol) {
  if (is_plain_zero(left) && right.type.is_number()) {
    left.type = right.type;
  } else if (is_plain_zero(right) && left.type.is_number()) {
    right.type = left.type;
  }
  if (left.type != right.type) {
    throw Misuse{fmt::format("`{}` gets {} and {}; give both the same {}", symbol, describe(left.type),
                             describe(right.type),
                             left.type.is_number() && right.type.is_number() ? "kind of unit" : "type")};
  }
}

/// Durations are kept in nanoseconds and rates per second, so a product of the two needs converting.
Expr product(Op op, Expr left, Expr right) {
  const int sign = op == Op::multiply ? 1 : -1;
  const Type type = type_of_dimension(left.type.dimension() + sign * right.type.dimension());
  if (std::abs(type.dimension()) > 4) {
    throw Misuse{"this is a time to a power beyond 4; look for a `*` that should be `/`"};
  }
  const auto scale = [](Type of) { return std::max(of.dimension(), 0); };
  const int excess = scale(left.type) + sign * scale(right.type) - scale(type);
  Expr factor = constant(std::pow(nanoseconds_per_second, std::abs(excess)), number_type);
  // Multiplying first and dividing last keeps whole results exact.
  if (excess < 0) {
    return operation(op, type, operation(Op::multiply, type, std::move(left), std::move(factor)),
                     std::move(right));
  }
  Expr result = operation(op, type, std::move(left), std::move(right));
  if (excess == 0) {
    return result;
  }
  return operation(Op::divide, type, std::move(result), std::move(factor));
}

Expr typed_operation(const Operator& row, std::vector<Expr> operands) {
  if (std::ranges::any_of(operands, is_faulty)) {
    return faulty_expression(operands.front().place);
  }
  for (Expr& operand : operands) {
    if (row.typing == Typing::logic || row.typing == Typing::plain) {
      operand = require_type(
          std::move(operand), row.typing == Typing::logic ? boolean_type : number_type,
          fmt::format(fmt::runtime(row.operands == 1 ? "what `{}` gets" : "each side of `{}`"), row.symbol));
    } else if (row.typing != Typing::equality && row.typing != Typing::choice) {
      require_numeric(operand, row.symbol);
    }
  }
  Type type = boolean_type;
  switch (row.typing) {
    case Typing::product:
    case Typing::quotient:
      return product(row.op, std::move(operands[0]), std::move(operands[1]));
    case Typing::order:
    case Typing::equality:
      unify(operands[0], operands[1], row.symbol);
      break;
    case Typing::choice:
      operands[0] = require_type(std::move(operands[0]), boolean_type, "the condition of `if`");
      unify(operands[1], operands[2], row.symbol);
      type = operands[1].type;
      break;
    case Typing::logic:
    case Typing::plain:
    case Typing::same:
      unify(operands.front(), operands.back(), row.symbol);
      type = operands.front().type;
      break;
  }
  return operation(row.op, type, std::move(operands));
}

}  // namespace

Expr constant(double value, Type type, Place place) {
  return {.op = Op::constant, .type = type, .place = place, .value = value};
}

Expr faulty_expression(Place place) {
  return constant(no_value, number_type, place);
}

bool is_faulty(const Expr& expr) {
  return expr.op == Op::constant && std::isnan(expr.value);
}

bool is_plain_zero(const Expr& expr) {
  return expr.op == Op::constant && expr.type == number_type && expr.value == 0;
}

Expr require_type(Expr expr, Type wanted, std::string_view what) {
  if (is_faulty(expr) || (is_plain_zero(expr) && wanted.is_number())) {
    expr.type = wanted;
  }
  if (expr.type == wanted) {
    return expr;
  }
  const std::string number = expr.op == Op::constant ? format_value(expr.value, number_type) : "5";
  std::string remedy = "check its units";
  if (wanted.is_boolean()) {
    remedy = "compare it with something, as in `x > 0`";
  } else if (wanted.enumeration() != nullptr) {
    remedy = suggest("", wanted.enumeration()->values);
  } else if (expr.type.enumeration() != nullptr) {
    remedy = "look up a value for it in a table under `params`";
  } else if (expr.type == number_type && wanted == duration_type) {
    remedy = fmt::format("give it a unit, as in {0}ms or {0}s", number);
  } else if (expr.type == number_type && wanted == rate_type) {
    remedy = fmt::format("give it a unit, as in {0}/s or {0}/h", number);
  } else if (expr.type == duration_type && wanted == number_type) {
    remedy = "divide it by a duration; a variable that is to hold a duration starts as 0s";
  } else if (expr.type == rate_type && wanted == duration_type) {
    remedy = "give the mean time, which is 1 / the rate";
  }
  throw Misuse{
      fmt::format("{} must be {}, but is {}; {}", what, describe(wanted), describe(expr.type), remedy)};
}

Expr make_unary(Op op, Expr operand) {
  return typed_operation(*operator_of(op), list_of(std::move(operand)));
}

Expr make_binary(Op op, Expr left, Expr right) {
  return typed_operation(*operator_of(op), list_of(std::move(left), std::move(right)));
}

Expr make_conditional(std::vector<Expr> operands) {
  return typed_operation(*operator_of(Op::conditional), std::move(operands));
}

Expr make_table_draw(const TableDraw& function, std::vector<Expr> tables, int stream) {
  if (std::ranges::any_of(tables, is_faulty)) {
    return faulty_expression();
  }
  if (function.op != Op::empirical && !(tables.front().type.is_number() && tables.back().type.is_number())) {
    throw Misuse{fmt::format("{}({}) needs tables of numbers; for one of a table's elements, use empirical",
                             function.name, function.parameters)};
  }
  const Type type = function.op == Op::pick ? tables.front().operands.front().type : tables.front().type;
  return {.op = function.op, .type = type, .index = stream, .operands = std::move(tables)};
}

Expr make_draw(const DistributionInfo& info, std::vector<Expr> arguments, int stream) {
  if (std::ranges::any_of(arguments, is_faulty)) {
    return faulty_expression();
  }
  Type type = number_type;
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    if (info.kinds[i] == 'v' && type == number_type && arguments[i].type.is_number()) {
      type = arguments[i].type;
    }
  }
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    arguments[i] = require_type(std::move(arguments[i]), info.kinds[i] == 'v' ? type : number_type,
                                fmt::format("argument {} of {}({})", i + 1, info.name, info.parameters));
  }
  return {.op = Op::draw,
          .type = info.distribution == Distribution::chance ? boolean_type : type,
          .index = stream,
          .distribution = info.distribution,
          .operands = std::move(arguments)};
}

}  // namespace telsim::detail
