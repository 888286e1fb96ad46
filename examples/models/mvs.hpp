// Balci, "The implementation of four conceptual frameworks for simulation modeling in high-level languages":
// a batch computer with a job entry scheduler, two CPUs and a printer. Times are in seconds.
#pragma once

#include <deque>

#include <models/comparison.hpp>
#include <telsim/random/stream.hpp>
#include <telsim/stats/box.hpp>

namespace examples::mvs {

struct Program {
  double entered_at;
};

struct User {
  double next_gap() { return random.exponential(mean_gap); }

  double mean_gap;
  telsim::Stream random;
};

/// The scheduler, a CPU or the printer.
struct Unit {
  Unit(telsim::Simulation& sim, const std::string& unit_name, double mean);

  /// Makes it busy, and returns for how long.
  double begin();
  /// Makes it idle, and returns where the program goes next; null for out of the system.
  Unit* end();
  bool can_begin() const { return !is_busy && !queue.empty(); }

  std::string name;
  double mean_time;
  double chance_of_first = 0;
  std::array<Unit*, 2> next{};
  telsim::Stream random;
  telsim::QTable utilization;
  bool is_busy = false;
  /// Its first program is the one in service, if any. Process interaction needs no queues.
  std::deque<Program> queue;
};

/// The objects and attributes, which all four views share. It stops the run after the last program.
struct System {
  System(telsim::Simulation& simulation, int programs);

  Program enter() { return {inside.enter()}; }
  void leave(Program program);
  /// Ends the service at `unit`, and queues its program at the next unit, which it returns, if any.
  Unit* move_on(Unit& unit);

  telsim::Simulation& sim;
  std::vector<User> users;
  Unit scheduler{sim, "JESS", 112};
  Unit cpu1{sim, "CPU 1", 226.67};
  Unit cpu2{sim, "CPU 2", 300};
  Unit printer{sim, "printer", 160};
  std::array<Unit*, 4> units{&scheduler, &cpu1, &cpu2, &printer};
  telsim::Box inside{sim, "system"};
  int departures = 0;
  int measured_programs;
};

/// Each runs the system to its end.
void by_event_scheduling(System& system);
void by_activity_scanning(System& system);
void by_three_phases(System& system);
void by_process_interaction(System& system);

/// Each replication measures `programs` programs, after a warm-up of 3000.
Comparisons study(void (*view)(System&), int replications, int programs = 15'000);

}  // namespace examples::mvs
