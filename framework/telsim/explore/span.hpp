// Interval arithmetic, to tell which delays, costs and divisors can never stop a run.
#pragma once

#include <algorithm>

#include <telsim/model/expression.hpp>

namespace telsim::detail {

/// All that a value can be. It starts empty.
struct Span {
  // Finite, so that no sum or product of two ends is NaN.
  static constexpr double huge = 1e150;
  static constexpr double tiny = 1e-150;
  static constexpr double unknown = 1e60;  ///< An end beyond this stems from `huge`.

  bool is_empty() const { return low > high; }
  bool holds(double value) const { return low <= value && value <= high; }
  void include(double value) {
    low = std::min(low, std::max(value, -huge));
    high = std::max(high, std::min(value, huge));
  }
  bool operator==(const Span&) const = default;

  double low = huge;
  double high = -huge;
};

inline constexpr Span any_value{-Span::huge, Span::huge};
inline constexpr Span not_negative{0, Span::huge};

/// Whether an operator refuses some of these operands. With only one, both are that.
bool may_refuse(const Operator& row, Span first, Span last);
Span span_of_operation(const Operator& row, Span first, Span last);
Span span_of_draw(Distribution distribution, const std::vector<Span>& arguments);
/// Whether every argument is sure to be one that the distribution takes.
bool are_valid_arguments(Distribution distribution, const std::vector<Span>& arguments);

}  // namespace telsim::detail
