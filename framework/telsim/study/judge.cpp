#include <telsim/study/judge.hpp>

#include <algorithm>

#include <telsim/model/model.hpp>

namespace telsim::detail {
namespace {

/// Seconds back to nanoseconds, without the rounding that would make exactly 50ms fail `<= 50ms`.
double to_kept(double reported, Type type) {
  const double kept = reported * report_scale(type);
  return type == duration_type && std::fabs(kept - std::round(kept)) <= 1e-12 * std::fabs(kept)
             ? std::round(kept)
             : kept;
}

/// no_value for a metric without observations, or a division by one that is 0.
double value_of(const Expr& expr, const Model& model, const MetricValues& metric) {
  try {
    return evaluate(expr, [&](const Expr& leaf) {
      if (leaf.op != Op::metric) {
        if (!leaf.is_fixed()) {
          throw UsageError{"a metric cannot be an index"};
        }
        return evaluate_fixed(leaf, model.nodes.front().parameters);
      }
      const double value = metric(leaf.index);
      if (std::isnan(value)) {
        throw UsageError{"no observation"};
      }
      return to_kept(value, leaf.type);
    });
  } catch (const UsageError&) {
    return no_value;
  }
}

bool is_ordering(const Expr& expr) {
  return expr.op >= Op::less && expr.op <= Op::greater_equal;
}

}  // namespace

Judge::Judge(const Model& model) : model_{&model} {
  for (const Requirement& requirement : model.requirements) {
    requirement.condition.contains([&](const Expr& part) {
      if (is_ordering(part)) {
        comparisons_.push_back({&part});
      }
      return false;
    });
  }
  std::ranges::sort(comparisons_, {}, &Comparison::expr);
}

void Judge::add(const std::vector<double>& metrics) {
  ++replications_;
  const MetricValues values = [&](std::size_t i) { return metrics[i]; };
  for (auto& [expr, differences] : comparisons_) {
    const double difference =
        value_of(expr->operands[0], *model_, values) - value_of(expr->operands[1], *model_, values);
    if (!std::isnan(difference)) {
      differences.record(difference);
    }
  }
}

/// A share that was never above 0 has an interval of no width, but may be up to 3 in all the calls seen.
bool Judge::may_hide_rare_event(const Expr& comparison, const MetricValues& means) const {
  const double calls =
      means(index_named(model_->metrics, "calls.finished")) * static_cast<double>(replications_);
  const MetricValues at_most = [&](std::size_t i) {
    const Metric::Figure figure = model_->metrics[i].figure;
    const bool is_share = figure == Metric::Figure::share || figure == Metric::Figure::blocking;
    return is_share && means(i) == 0 ? 3 / calls : means(i);
  };
  return value_of(comparison, *model_, at_most) != value_of(comparison, *model_, means);
}

Judge::Verdict Judge::verdict_on(const Expr& condition, const MetricValues& means,
                                 const Estimator& estimate) const {
  if (condition.op == Op::logical_not) {
    const Verdict inner = verdict_on(condition.operands[0], means, estimate);
    return {!inner.is_met, inner.is_clear, -inner.margin};
  }
  if (condition.op == Op::logical_and || condition.op == Op::logical_or) {
    const Verdict a = verdict_on(condition.operands[0], means, estimate);
    const Verdict b = verdict_on(condition.operands[1], means, estimate);
    const bool settles = condition.op == Op::logical_or;
    return {a.is_met == settles ? settles : b.is_met,
            (a.is_clear && (b.is_clear || a.is_met == settles)) || (b.is_clear && b.is_met == settles),
            settles ? std::fmax(a.margin, b.margin) : std::fmin(a.margin, b.margin)};
  }
  const bool is_met = value_of(condition, *model_, means) == 1;
  const double sign = is_met ? 1 : -1;
  if (!is_ordering(condition)) {
    return {is_met, true, sign};
  }
  const double left = value_of(condition.operands[0], *model_, means);
  const double right = value_of(condition.operands[1], *model_, means);
  const double distance = std::fabs(left - right);
  const double half =
      estimate(std::ranges::lower_bound(comparisons_, &condition, {}, &Comparison::expr)->differences).ci95;
  const bool is_clear =
      replications_ < 2 ||
      (distance >= half && (distance == 0 || half > 0 || !may_hide_rare_event(condition, means)));
  return {is_met, is_clear, distance == 0 ? 0 : sign * distance / (std::fabs(left) + std::fabs(right))};
}

std::vector<Judgement> Judge::judge(const MetricValues& means, const Estimator& estimate) const {
  std::vector<Judgement> all;
  for (const Requirement& requirement : model_->requirements) {
    Judgement& judgement = all.emplace_back(Judgement{requirement.text});
    requirement.condition.contains([&](const Expr& part) {
      if (part.op == Op::metric && std::ranges::count(judgement.metrics, part.index) == 0) {
        judgement.metrics.push_back(part.index);
      }
      return false;
    });
    if (const double value = value_of(requirement.condition, *model_, means); !std::isnan(value)) {
      const Verdict verdict = verdict_on(requirement.condition, means, estimate);
      judgement.is_met = value != 0;
      judgement.is_clear = verdict.is_clear;
      judgement.margin = verdict.margin;
    }
  }
  return all;
}

double limit_of(const Model& model, std::size_t metric) {
  for (const Requirement& requirement : model.requirements) {
    const Expr& condition = requirement.condition;
    for (std::size_t side = 0; is_ordering(condition) && side < 2; ++side) {
      const Expr& named = condition.operands[side];
      if (const Expr& limit = condition.operands[1 - side];
          named.op == Op::metric && named.index == static_cast<int>(metric) && limit.is_fixed()) {
        return value_of(limit, model, {}) / report_scale(named.type);
      }
    }
  }
  return no_value;
}

}  // namespace telsim::detail
