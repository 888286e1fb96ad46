#pragma once

#include <telsim/model/network.hpp>

namespace telsim::detail {

struct Metric {
  enum class Group : std::uint8_t { calls, signals, outcome, processor, pool, link, measure };
  enum class Figure : std::uint8_t {
    started,
    finished,
    stalled,
    in_progress,
    count,
    unhandled,
    rate,
    share,
    utilization,
    jobs,
    dropped,
    queue_mean,
    queue_max,
    wait_mean,
    busy_mean,
    blocking,
    availability,
    messages,
    lost,
    delay_mean,
    mean,
    sd,
    min,
    max,
    p50,
    p95,
    p99,
  };

  std::string name;
  Type type;
  Group group = Group::calls;
  Figure figure = Figure::count;
  Range subjects;   ///< One outcome, pool, link or measure; one processor, or a whole array.
  int part = none;  ///< A buffer, or a link's direction.
};

}  // namespace telsim::detail
