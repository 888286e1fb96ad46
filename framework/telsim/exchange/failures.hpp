#pragma once

#include <telsim/exchange/runtime.hpp>

namespace telsim::detail {

/// Takes processors, links and devices out of service and back, on a schedule or at random.
class Failures {
 public:
  explicit Failures(Runtime& runtime);

 private:
  const FailureDesign& design_of(const FailureModel& failure) const;
  void schedule_random(const FailureModel& failure);
  void begin(const FailureModel& failure);
  void change(const FailureModel& failure, int step);

  Runtime& runtime_;
};

}  // namespace telsim::detail
