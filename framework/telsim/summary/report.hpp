#pragma once

#include <iosfwd>

#include <telsim/kernel/simulation.hpp>

namespace telsim {

/// Writes the statistics of all exchanges, resources, classes, tables, meters and boxes that exist now. It
/// can be called at any time, and changes nothing. A dash stands for a figure that has no observation.
void report(const Simulation& simulation, std::ostream& out);

/// What a run has cost.
struct ModelStatistics {
  std::uint64_t events_executed;
  std::size_t events_pending;
  std::uint64_t processes_started;
  std::size_t processes_alive;
  std::size_t most_processes_alive;
  std::size_t stacks;
  /// These two are of the whole program.
  double cpu_seconds;
  std::size_t peak_resident_bytes;
};

ModelStatistics model_statistics(Simulation& simulation);
void report_model_statistics(Simulation& simulation, std::ostream& out);

}  // namespace telsim
