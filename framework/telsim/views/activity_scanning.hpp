#pragma once

#include <telsim/views/activities.hpp>

namespace telsim {

/// The activity-scanning view. The clock moves in fixed steps, and at each all conditions are scanned.
/// There is always a next step, so a run ends only by run_until or stop.
class ActivityScanning : public detail::Activities {
 public:
  /// The first scan is now.
  ActivityScanning(Simulation& simulation, double step);
  ~ActivityScanning() { simulation().cancel(next_step_); }

  /// The time of the step that is nearest to `duration` from now. Rounding to the nearest, where waiting
  /// for the next step would round up, keeps the mean of random durations nearly unchanged.
  double after(double duration) const;
  /// For conditions: whether `time` has come.
  bool is_due(double time) const { return time <= simulation().now(); }

 private:
  double time_of(double step_number) const;
  void take_step();

  double step_;
  double start_;
  double steps_taken_ = 0;
  EventId next_step_;
};

}  // namespace telsim
