// Watching a run for backlogs that grow.
#pragma once

#include <telsim/study/run.hpp>

namespace telsim::detail {

/// Runs the measured time, and returns the backlogs that were still growing at its end. A queue that has
/// risen and stayed up, but not by more than noise might explain, is among them with a rate of 0.
std::vector<GrowingQueue> run_and_watch_backlogs(Run& run);

/// Runs a replication again, and on past its end, to tell the backlogs that grow without end from those of a
/// cold start or of a storm that drains.
std::vector<BacklogFate> follow_backlogs(const Spec& spec, std::uint64_t replication,
                                         const ReplicationOptions& options);

}  // namespace telsim::detail
