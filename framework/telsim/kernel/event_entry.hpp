#pragma once

#include <cstdint>

namespace telsim {

/// A time as an integer that sorts like it: the bits of a double, or whole nanoseconds. Never negative.
using TimeKey = std::int64_t;

struct EventEntry {
  TimeKey key;
  std::uint32_t slot;
  std::uint32_t generation;
};

}  // namespace telsim
