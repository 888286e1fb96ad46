#pragma once

#include <functional>

#include <telsim/model/network.hpp>
#include <telsim/spec/diagnostics.hpp>

namespace telsim::detail {

/// Works out fixed values with one node's parameters, and objects to those that are out of range.
/// A faulty value comes back as the least that is allowed, so that reading can go on.
class FixedValues {
 public:
  FixedValues(const NodeModel& node, Diagnostics& diagnostics, double index = 0)
      : node_{node}, diagnostics_{diagnostics}, index_{index} {}

  /// NaN if it is faulty.
  double any(const Expr& expr) const;
  double within(const Expr& expr, double low, double high) const;
  std::int64_t whole(const Expr& expr, double low, double high = 1e15) const;
  Nanoseconds time(const Expr& expr, double low = 0) const {
    return std::llround(within(expr, low, longest_time));
  }

  double within(const std::optional<Expr>& expr, double low, double high, double otherwise) const {
    return expr ? within(*expr, low, high) : otherwise;
  }
  std::int64_t whole(const std::optional<Expr>& expr, double low, double high, std::int64_t otherwise) const {
    return expr ? whole(*expr, low, high) : otherwise;
  }
  /// Calls `take` with each value of what Scope::read_list gives.
  void each(const std::vector<Expr>& list, const std::function<void(const Expr&)>& take) const;

  /// Objects if the time between repeats is fixed at 0, with which a run would never get on. `formula` may be
  /// `none`.
  void check_period(const Design& design, int formula) const;

 private:
  void reject(const Expr& expr, const std::string& text) const;

  const NodeModel& node_;
  Diagnostics& diagnostics_;
  double index_;
};

}  // namespace telsim::detail
