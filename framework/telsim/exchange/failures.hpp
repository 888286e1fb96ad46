#pragma once

#include <telsim/exchange/runtime.hpp>

namespace telsim::detail {

/// Takes processors, links and devices out of service and back, on a schedule or at random.
class Failures {
 public:
  explicit Failures(Runtime& runtime);

  /// Whether that failure of the model has been in effect at any time after `since`.
  bool has_occurred(std::size_t failure, Nanoseconds since) const { return ends_[failure] > since; }

 private:
  const FailureDesign& design_of(const FailureModel& failure) const;
  void schedule_random(const FailureModel& failure);
  void begin(const FailureModel& failure);
  void change(const FailureModel& failure, int step);

  Runtime& runtime_;
  std::vector<Nanoseconds> ends_;  // By failure: the end of its latest outage.
};

}  // namespace telsim::detail
