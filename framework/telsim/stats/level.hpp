#pragma once

#include <cassert>
#include <cstdint>

namespace telsim::detail {

/// A count that changes over time, such as a queue's length, and its integral. Reading it changes nothing.
class Level {
 public:
  void change(double now, std::int64_t step) {
    assert(now >= changed_at_);
    area_ = area(now);
    changed_at_ = now;
    value_ += step;
  }

  std::int64_t value() const { return value_; }
  /// The integral over time, from the last reset up to `now`.
  double area(double now) const { return area_ + static_cast<double>(value_) * (now - changed_at_); }

  void reset(double now) {
    area_ = 0;
    changed_at_ = now;
  }

 private:
  std::int64_t value_ = 0;
  double changed_at_ = 0;
  double area_ = 0;
};

}  // namespace telsim::detail
