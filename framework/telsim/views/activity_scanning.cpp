#include <telsim/views/activity_scanning.hpp>

#include <cmath>

#include <fmt/format.h>

namespace telsim {

ActivityScanning::ActivityScanning(Simulation& simulation, double step)
    : Activities{simulation}, step_{step}, start_{simulation.now()} {
  if (!(step > 0 && std::isfinite(step))) {
    throw UsageError{fmt::format("activity scanning cannot have a step of {}; give one above 0", step)};
  }
  next_step_ = simulation.schedule(0, [this] { take_step(); });
}

// By multiplication, so that rounding errors do not pile up; and exactly as the clock will show it.
double ActivityScanning::time_of(double step_number) const {
  const double time = start_ + step_number * step_;
  return simulation().uses_nanoseconds() ? std::round(time * 1e9) / 1e9 : time;
}

double ActivityScanning::after(double duration) const {
  if (!(duration >= 0)) {
    throw UsageError{fmt::format("at time {}: a duration of {} cannot be; give one of 0 or more",
                                 simulation().now(), duration)};
  }
  return time_of(std::round((simulation().now() - start_ + duration) / step_));
}

void ActivityScanning::take_step() {
  // A scan that a stop cut short goes on at the same time, if the run is continued.
  steps_taken_ += scan() ? 1 : 0;
  next_step_ = simulation().schedule_at(time_of(steps_taken_), [this] { take_step(); });
}

}  // namespace telsim
