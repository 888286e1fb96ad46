#pragma once

#include <telsim/exchange/part.hpp>

namespace telsim::detail {

/// Stops a run in which time never advances, or which would never end.
class LoopGuard : RuntimePart {
 public:
  // Transitions at one instant that are taken for a loop: a burst of calls gets more.
  static constexpr std::int64_t steps_per_instant = 1'000'000;
  static constexpr std::int64_t steps_per_call = 1'000;

  static constexpr std::int64_t steps_per_individual = 10;

  using RuntimePart::RuntimePart;

  /// All of them may have something to do at one instant.
  void add_individuals(std::int64_t count) { allowed_ += steps_per_individual * count; }

  void on_step(const Message& message, std::int64_t live_calls) {
    if (now() != instant_) {
      instant_ = now();
      steps_left_ = allowed_ + steps_per_call * live_calls;
    }
    if (--steps_left_ < 0 || message.call == nullptr) [[unlikely]] {
      check(message);
    }
  }
  void on_call_started() { steps_without_calls_ = 0; }
  void on_call_from_source() { steps_left_ += steps_per_call; }
  /// For a director, under which the clock stands still.
  void on_new_instant() { instant_ = -1; }

  /// With no duration to end the run, activity that no call will ever follow is an error.
  bool runs_until_idle = false;

 private:
  static constexpr std::int64_t max_steps_without_calls = 20'000'000;

  void check(const Message& message);

  std::int64_t allowed_ = steps_per_instant;
  Nanoseconds instant_ = -1;
  std::int64_t steps_left_ = 0;
  std::int64_t steps_without_calls_ = 0;
};

}  // namespace telsim::detail
