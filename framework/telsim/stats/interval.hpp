#pragma once

#include <telsim/stats/tally.hpp>

namespace telsim {

/// The value that Student's t with `degrees` of freedom stays below with this probability.
double student_t_quantile(double probability, double degrees);

/// Half the width of the confidence interval for the mean of independent observations, such as the
/// results of replications. no_value if there are fewer than two.
double half_width(const Tally& observations, double confidence = 0.95);

}  // namespace telsim
