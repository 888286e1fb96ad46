// Schwetman, "Object-oriented simulation modeling with C++/CSIM17": one line of parts, with a station that is
// first a plain facility, then refined into two machines, and then a class derived from a facility.
#pragma once

#include <models/comparison.hpp>

namespace examples::assembly {

Comparisons study(int replications, double duration);

}  // namespace examples::assembly
