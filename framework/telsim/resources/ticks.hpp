#pragma once

#include <algorithm>
#include <cmath>

#include <telsim/kernel/simulation.hpp>

namespace telsim::detail {

/// A clock that ticks at `phase`, and every `period` from then on.
class Ticks {
 public:
  Ticks(double period, double phase) : period_{period}, phase_{phase} {
    if (!(period > 0 && phase >= 0 && std::isfinite(period + phase))) {
      throw UsageError{"a clock needs a period above 0, and then a phase of 0 or more"};
    }
  }

  /// The first tick from `time` on, or the one that it has passed by no more than a rounding error.
  double tick_for(const Simulation& simulation, double time) const {
    const double rounding = 1e-9 * period_ + 1e-15 * time + (simulation.uses_nanoseconds() ? 1e-9 : 0);
    return phase_ + period_ * std::max(0.0, std::ceil((time - rounding - phase_) / period_));
  }

  /// How long it is until the next tick; 0 at a tick. Work that starts a rounding error late ends later
  /// still, so the errors of one piece after another add up. They are carried along, lest they cost a tick.
  double wait(const Simulation& simulation) {
    const double now = simulation.now();
    const double tick = tick_for(simulation, now - lateness_);
    lateness_ = std::max(0.0, now - tick);
    return std::max(0.0, tick - now);
  }

 private:
  double period_;
  double phase_;
  double lateness_ = 0;
};

}  // namespace telsim::detail
