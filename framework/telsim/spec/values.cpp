#include <telsim/spec/values.hpp>

#include <fmt/format.h>

#include <telsim/stats/tally.hpp>

namespace telsim::detail {

void FixedValues::reject(const Expr& expr, const std::string& text) const {
  const std::string_view node = std::string_view{node_.prefix}.substr(0, node_.prefix.size() - 1);
  diagnostics_.error(expr.place, node.empty() ? text : fmt::format("in node {}, {}", node, text));
}

double FixedValues::any(const Expr& expr) const {
  try {
    const double value = evaluate_fixed(expr, node_.parameters, index_);
    if (std::isinf(value) || (std::isnan(value) && !diagnostics_.has_errors())) {
      throw UsageError{"this number is out of range; keep it below 1e300"};
    }
    return value;
  } catch (const UsageError& error) {
    reject(expr, error.what());
    return no_value;
  }
}

double FixedValues::within(const Expr& expr, double low, double high) const {
  const double value = any(expr);
  if (value < low || value > high) {
    reject(expr,
           fmt::format("this is {}, but must be at {} {}", format_value(value, expr.type),
                       value < low ? "least" : "most", format_value(value < low ? low : high, expr.type)));
  }
  return value >= low && value <= high ? value : low;
}

void FixedValues::each(const std::vector<Expr>& list, const std::function<void(const Expr&)>& take) const {
  for (const Expr& expr : list) {
    if (expr.op != Op::whole_table) {
      take(expr);
      continue;
    }
    for (const double value : node_.parameters.tables[expr.index]) {
      take({.type = expr.type, .place = expr.place, .value = value});
    }
  }
}

void FixedValues::check_period(const Design& design, int formula) const {
  if (formula != none && design.formulas[formula].expr.is_fixed()) {
    within(design.formulas[formula].expr, 1, longest_time);
  }
}

std::int64_t FixedValues::whole(const Expr& expr, double low, double high) const {
  const double value = within(expr, low, high);
  // 110% of 30 is meant to be 33, though it is a hair more in binary.
  if (std::fabs(value - std::round(value)) > 1e-9) {
    reject(expr, fmt::format("this is {}, but must be a whole number; use floor or ceil", value));
  }
  return std::llround(value);
}

}  // namespace telsim::detail
