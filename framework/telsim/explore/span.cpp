#include <telsim/explore/span.hpp>

namespace telsim::detail {
namespace {

/// Every operator but `mod` rises or falls steadily on each side of 0, so its extremes lie at these.
std::array<double, 3> corners(Span span) {
  return {span.low, span.high, span.holds(0) ? 0 : span.low};
}

}  // namespace

bool may_refuse(const Operator& row, Span first, Span last) {
  if (first.is_empty() || last.is_empty()) {
    return false;
  }
  if (!row.checks_result) {
    return row.refuses != nullptr && std::ranges::any_of(corners(last), row.refuses);
  }
  const bool may_have_no_root = row.op == Op::pow && first.low < 0 && last.low != last.high;
  return may_have_no_root || std::ranges::any_of(corners(first), [&](double a) {
           return std::ranges::any_of(corners(last),
                                      [&](double b) { return !std::isfinite(row.compute(a, b)); });
         });
}

Span span_of_operation(const Operator& row, Span first, Span last) {
  if (first.is_empty() || last.is_empty()) {
    return {};
  }
  if (row.op == Op::mod) {
    return {std::min(last.low, 0.0), std::max(last.high, 0.0)};
  }
  if (may_refuse(row, first, last)) {
    return any_value;
  }
  Span result;
  for (const double a : corners(first)) {
    for (const double b : corners(last)) {
      result.include(row.compute(a, b));
    }
  }
  return result;
}

Span span_of_draw(Distribution distribution, const std::vector<Span>& arguments) {
  using enum Distribution;
  switch (distribution) {
    case chance:
      return {0, 1};
    case uniform:
    case uniform_int:
    case triangular:
    case beta:
      return {arguments[0].low, arguments[1].high};
    case normal:
    case cauchy:
      return any_value;
    case binomial:
      return {0, arguments[1].high};
    case zipf:
      return {1, arguments[0].high};
    case pareto:  // Its tail is heavy enough to count: one draw in 10^12 lies beyond this end.
      return {arguments[1].low,
              std::min(arguments[1].high * std::pow(1e12, 1 / arguments[0].low), std::sqrt(Span::unknown))};
    case geometric:
      return {1, Span::huge};
    case poisson:
    case negative_binomial:
      return not_negative;
    case exponential:
    case lognormal:
    case erlang:
    case gamma:
    case hyperexponential:
    case hypoexponential:
    case weibull:
      break;
  }
  return {arguments[0].low > 0 ? Span::tiny : 0, Span::huge};
}

bool are_valid_arguments(Distribution distribution, const std::vector<Span>& arguments) {
  const Span first = arguments.front();
  if (distribution == Distribution::chance) {
    return first.low >= 0 && first.high <= 1;
  }
  return distribution == Distribution::exponential && first.low > 0;
}

}  // namespace telsim::detail
