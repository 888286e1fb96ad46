#include <telsim/study/windows.hpp>

#include <algorithm>

namespace telsim::detail {

std::vector<std::size_t> metrics_in(const Expr& condition) {
  std::vector<std::size_t> metrics;
  condition.contains([&](const Expr& part) {
    if (part.op == Op::metric && std::ranges::count(metrics, part.index) == 0) {
      metrics.push_back(part.index);
    }
    return false;
  });
  return metrics;
}

std::vector<WindowPlan> window_plans(const Model& model) {
  std::vector<WindowPlan> plans;
  for (const Requirement& requirement : model.requirements) {
    if (requirement.window == 0) {
      continue;
    }
    auto plan = std::ranges::find(plans, requirement.window, &WindowPlan::length);
    plan = plan != plans.end() ? plan : plans.insert(plan, {requirement.window, {WindowPlan::calls_started}});
    for (const std::size_t metric : metrics_in(requirement.condition)) {
      plan->metrics.insert(plan->metrics.end(), std::ranges::count(plan->metrics, metric) == 0 ? 1 : 0,
                           metric);
    }
  }
  return plans;
}

}  // namespace telsim::detail
