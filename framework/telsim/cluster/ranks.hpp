// The first rank hands tasks to the others as they fall free, and works itself too.
#pragma once

#include <telsim/cluster/launcher.hpp>
#include <telsim/cluster/mpi.hpp>
#include <telsim/experiment/workers.hpp>

namespace telsim::detail {

/// For the first rank. Each rank has `threads`. The destructor dismisses the others.
std::unique_ptr<Workers> lead_ranks(int ranks, std::size_t threads, const TaskHandler& handler);

/// For the others. Returns when they are dismissed.
void serve_as_rank(std::size_t threads, const TaskHandler& handler);

}  // namespace telsim::detail
