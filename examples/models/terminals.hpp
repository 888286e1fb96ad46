// Schwetman, "Using CSIM to model complex systems" (1988): 5500 terminals on one CPU and 92 disks.
#pragma once

#include <models/comparison.hpp>

namespace examples::terminals {

struct Study {
  Comparisons paper;   ///< The first 200 s, from all terminals thinking, beside the paper's run.
  Comparisons theory;  ///< The time after that, beside mean-value analysis.
};

Study study(int replications, double steady_seconds);

}  // namespace examples::terminals
