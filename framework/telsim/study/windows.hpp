// Requirements that must hold in every window of a run.
#pragma once

#include <telsim/model/model.hpp>

namespace telsim::detail {

/// The windows of one length, and the metrics that are asked of them.
struct WindowPlan {
  static constexpr std::size_t calls_started = 0;  ///< The first metric of every model, which every plan has.

  Nanoseconds length;
  std::vector<std::size_t> metrics;
};

/// In the order of RunResult::windows.
std::vector<WindowPlan> window_plans(const Model& model);

/// Each once, in the order written.
std::vector<std::size_t> metrics_in(const Expr& condition);

}  // namespace telsim::detail
