#pragma once

#include <string>
#include <vector>

#include <telsim/stats/tally.hpp>

namespace examples {

/// A figure from theory or from a paper, and what each of our replications gave for it.
struct Comparison {
  std::string name;
  double expected;
  telsim::Tally runs;
};

using Comparisons = std::vector<Comparison>;

/// Records one replication: a value for each comparison, in their order.
inline void record(Comparisons& comparisons, const std::vector<double>& values) {
  for (std::size_t i = 0; i < comparisons.size(); ++i) {
    comparisons[i].runs.record(values.at(i));
  }
}

}  // namespace examples
