// Covington, "CSIM: an efficient implementation of a discrete-event simulator", section 5.1:
// a single server as a passive semaphore, and as an active process.
#pragma once

#include <models/comparison.hpp>

namespace examples::server {

enum class Way { passive_server, active_server };

Comparisons study(Way way, int replications, double duration);

}  // namespace examples::server
