// Maintenance processes load an exchange's central processor, from one of its buffers.
#pragma once

#include <models/comparison.hpp>

namespace examples::maintenance {

/// The calls' mean wait for the CP, the audits' mean response, and the CP's utilization, beside M/G/1 theory.
/// `buffer` is JBA, JBB or JBC; calls are in JBB.
Comparisons study(const std::string& buffer, int replications, double duration);

/// The calls' mean wait with no maintenance, from theory.
double wait_when_alone();

}  // namespace examples::maintenance
