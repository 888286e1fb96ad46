#pragma once

#include <algorithm>
#include <cmath>

#include <telsim/kernel/error.hpp>

namespace telsim::detail {

/// A clock that ticks at `phase`, and every `period` from then on.
class Ticks {
 public:
  Ticks(double period, double phase) : period_{period}, phase_{phase} {
    if (!(period > 0 && phase >= 0 && std::isfinite(period + phase))) {
      throw UsageError{"a clock needs a period above 0, and then a phase of 0 or more"};
    }
  }

  /// How long after `time` the next tick is; 0 at a tick. A rounding error does not make it miss one.
  double wait_from(double time) const {
    const double periods = (time - phase_) / period_;
    const double tick = std::max(0.0, std::ceil(periods - 1e-9 - periods * 1e-15));
    return std::max(0.0, phase_ + tick * period_ - time);
  }

 private:
  double period_;
  double phase_;
};

}  // namespace telsim::detail
