#include <models/mvs.hpp>

namespace examples::mvs {

Unit::Unit(telsim::Simulation& sim, const std::string& unit_name, double mean)
    : name{unit_name}, mean_time{mean}, random{sim, unit_name}, utilization{sim, unit_name} {}

double Unit::begin() {
  is_busy = true;
  utilization.note_entry();
  return random.exponential(mean_time);
}

Unit* Unit::end() {
  is_busy = false;
  utilization.note_exit();
  return next[random.chance(chance_of_first) ? 0 : 1];
}

System::System(telsim::Simulation& simulation, int programs)
    : sim{simulation},
      users{{3200, {sim, "modem 300"}},
            {640, {sim, "modem 1200"}},
            {1600, {sim, "modem 2400"}},
            {266.67, {sim, "LAN"}}},
      measured_programs{programs} {
  scheduler.chance_of_first = 0.6;
  scheduler.next = {&cpu1, &cpu2};
  for (Unit* cpu : {&cpu1, &cpu2}) {
    cpu->chance_of_first = 0.8;
    cpu->next = {&printer, nullptr};
  }
}

void System::leave(Program program) {
  constexpr int warm_up = 3000;
  inside.exit(program.entered_at);
  if (++departures == warm_up) {
    sim.reset_statistics();
  } else if (departures == warm_up + measured_programs) {
    sim.stop();
  }
}

Unit* System::move_on(Unit& unit) {
  const Program program = unit.queue.front();
  unit.queue.pop_front();
  Unit* next = unit.end();
  if (next != nullptr) {
    next->queue.push_back(program);
  } else {
    leave(program);
  }
  return next;
}

Comparisons study(void (*view)(System&), int replications, int programs) {
  Comparisons results{{"utilization of JESS", 0.70},   {"utilization of CPU 1", 0.85},
                      {"utilization of CPU 2", 0.75},  {"utilization of the printer", 0.80},
                      {"time in the system, W", 2400}, {"programs in the system, L", 15}};
  for (int replication = 0; replication < replications; ++replication) {
    telsim::Simulation sim(1, replication);
    System system{sim, programs};
    view(system);
    record(results, {system.scheduler.utilization.mean(), system.cpu1.utilization.mean(),
                     system.cpu2.utilization.mean(), system.printer.utilization.mean(),
                     system.inside.times().mean(), system.inside.population().mean()});
  }
  return results;
}

}  // namespace examples::mvs
