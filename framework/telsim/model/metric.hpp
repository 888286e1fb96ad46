#pragma once

#include <telsim/model/metric_table.hpp>
#include <telsim/model/network.hpp>

namespace telsim::detail {

struct Metric {
  std::string name;
  Type type;
  const MetricKind* kind = nullptr;
  Range subjects;   ///< One outcome, pool, link or measure; one processor, or a whole array.
  int part = none;  ///< A buffer, or a link's direction.
};

}  // namespace telsim::detail
