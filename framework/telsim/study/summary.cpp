#include <telsim/study/summary.hpp>

#include <algorithm>

#include <telsim/io/nearest.hpp>
#include <telsim/model/model.hpp>
#include <telsim/stats/interval.hpp>

namespace telsim {
namespace {

using namespace detail;

void merge(const std::vector<Incident>& more, std::vector<Incident>& all) {
  for (const Incident& incident : more) {
    const auto known = std::ranges::find_if(all, [&](const Incident& other) {
      return std::tie(other.block, other.state, other.signal, other.detail) ==
             std::tie(incident.block, incident.state, incident.signal, incident.detail);
    });
    if (known == all.end()) {
      all.push_back(incident);
    } else {
      known->count += incident.count;
    }
  }
  std::ranges::stable_sort(all, std::greater{}, &Incident::count);
}

/// Seconds back to nanoseconds, without the rounding that would make exactly 50ms fail `<= 50ms`.
double to_kept(double reported, Type type) {
  const double kept = reported * report_scale(type);
  return type == duration_type && std::fabs(kept - std::round(kept)) <= 1e-12 * std::fabs(kept)
             ? std::round(kept)
             : kept;
}

double evaluate_on(const Expr& expr, const Model& model, const std::function<double(std::size_t)>& metric) {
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
}

bool holds(const Requirement& requirement, const Model& model,
           const std::function<double(std::size_t)>& metric) {
  try {
    return evaluate_on(requirement.condition, model, metric) != 0;
  } catch (const UsageError&) {
    // It has no value: a metric without observations, or a division by one that is 0.
    return false;
  }
}

}  // namespace

Summary::Summary(Spec spec) : spec_{std::move(spec)}, metrics_(spec_.model().metrics.size()) {}

void Summary::add(const RunResult& result) {
  duration_.record(result.duration);
  for (std::size_t i = 0; i < metrics_.size(); ++i) {
    if (!std::isnan(result.metrics.at(i))) {
      metrics_[i].record(result.metrics[i]);
    }
  }
  merge(result.stalls, stalls_);
  merge(result.unhandled, unhandled_);
}

Estimate Summary::metric(std::size_t index) const {
  return {metrics_.at(index).mean(), half_width(metrics_[index])};
}

Estimate Summary::metric(std::string_view name) const {
  const int index = index_named(spec_.model().metrics, name);
  if (index == none) {
    throw UsageError{"there is no metric '" + std::string{name} + "'; " +
                     suggest(name, spec_.metric_names())};
  }
  return metric(static_cast<std::size_t>(index));
}

std::vector<Judgement> Summary::judgements() const {
  std::vector<Judgement> all;
  const Model& model = spec_.model();
  for (const Requirement& requirement : model.requirements) {
    Judgement judgement{requirement.text,
                        holds(requirement, model, [&](std::size_t i) { return metrics_[i].mean(); })};
    requirement.condition.contains([&](const Expr& part) {
      if (part.op == Op::metric && std::ranges::count(judgement.metrics, part.index) == 0) {
        judgement.metrics.push_back(part.index);
      }
      return false;
    });
    for (const std::size_t moved : judgement.metrics) {
      const Estimate estimate = metric(moved);
      for (const double end : {estimate.mean - estimate.ci95, estimate.mean + estimate.ci95}) {
        const auto at_end = [&](std::size_t i) { return i == moved ? end : metrics_[i].mean(); };
        judgement.is_clear =
            judgement.is_clear && (std::isnan(end) || holds(requirement, model, at_end) == judgement.is_met);
      }
    }
    all.push_back(std::move(judgement));
  }
  return all;
}

bool Summary::meets_requirements() const {
  return std::ranges::all_of(judgements(), &Judgement::is_met);
}

}  // namespace telsim
