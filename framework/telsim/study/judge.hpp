// Requirements, judged on the means of replications, and how sure that is.
#pragma once

#include <functional>

#include <telsim/experiment/estimate.hpp>

namespace telsim::detail {

struct Model;

struct Judgement {
  std::string requirement;
  /// Judged on the means. A requirement on a metric that has no observation is not met.
  bool is_met = false;
  /// False if the verdict changes within the 95% interval.
  bool is_clear = true;
  std::vector<std::size_t> metrics;  ///< Those that it names.
  /// How far it is from changing, relative to the values compared: up to 1 if it is met, and down to -1 if
  /// not. no_value if a metric has no observation.
  double margin = no_value;
};

struct Expr;

using MetricValues = std::function<double(std::size_t)>;

/// Keeps the difference between the sides of each comparison, replication by replication. Its interval
/// allows for metrics that move together, which those of the single metrics do not.
class Judge {
 public:
  explicit Judge(const Model& model);

  void add(const std::vector<double>& metrics);
  std::vector<Judgement> judge(const MetricValues& means, const Estimator& estimate) const;

 private:
  struct Comparison {
    const Expr* expr;
    Tally differences;
  };
  struct Verdict {
    bool is_met;
    bool is_clear;
    double margin;
  };

  Verdict verdict_on(const Expr& condition, const MetricValues& means, const Estimator& estimate) const;
  bool may_hide_rare_event(const Expr& comparison, const MetricValues& means) const;

  const Model* model_;
  std::vector<Comparison> comparisons_;  ///< In the order of their addresses.
  std::uint64_t replications_ = 0;
};

/// The value that a requirement of the form `metric <= value`, or with another order, holds it to.
double limit_of(const Model& model, std::size_t metric);

}  // namespace telsim::detail
