#pragma once

#include <telsim/model/metric_table.hpp>
#include <telsim/model/network.hpp>

namespace telsim::detail {

struct Metric {
  std::string name;
  Type type;
  const MetricKind* kind = nullptr;
  Range subjects;          ///< One outcome, pool, link or measure; one processor, or a whole array.
  int part = none;         ///< A buffer, a link's direction, a class of calls, or one of a measure's limits.
  double probability = 0;  ///< Of a percentile.
  std::vector<Range> further;  ///< Of a whole array of nodes: the subjects in the nodes after the first.

  std::vector<int> all_subjects() const {
    std::vector<int> all;
    for (std::size_t i = 0; i <= further.size(); ++i) {
      const Range range = i == 0 ? subjects : further[i - 1];
      for (int subject = range.first; subject < range.end(); ++subject) {
        all.push_back(subject);
      }
    }
    return all;
  }
};

}  // namespace telsim::detail
