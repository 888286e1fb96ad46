// How the examples set a result beside what it should be.
#pragma once

#include <cstdio>

#include <models/comparison.hpp>
#include <telsim/stats/interval.hpp>

namespace examples {

/// The mean of the replications, with its 95% interval.
inline void print_beside_theory(const char* title, const Comparisons& comparisons) {
  std::printf("\n%s\n", title);
  for (const auto& [name, expected, runs] : comparisons) {
    std::printf("  %-42s theory %-9.5g simulated %.5g +- %.2g\n", name.c_str(), expected, runs.mean(),
                telsim::half_width(runs));
  }
}

/// Figures from a single published run, and the spread of ours.
inline void print_beside_paper(const char* title, const Comparisons& comparisons) {
  std::printf("\n%s\n", title);
  for (const auto& [name, expected, runs] : comparisons) {
    std::printf("  %-42s paper  %-9.5g simulated %.4g, from %.4g to %.4g\n", name.c_str(), expected,
                runs.mean(), runs.min(), runs.max());
  }
}

}  // namespace examples
