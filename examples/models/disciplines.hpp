// Each discipline at a facility with Poisson arrivals, beside its closed form. The loads are assumed.
#pragma once

#include <models/comparison.hpp>

namespace examples::disciplines {

/// Mean response times.
Comparisons study(int replications, double duration);

}  // namespace examples::disciplines
