#include <models/african_port.hpp>

namespace examples::african_port {
namespace {

constexpr double interarrival_time = 11;
constexpr std::array loading_times{18.0, 24.0, 36.0};
constexpr double haul_time = 1;
constexpr double tow_time = 0.5;
constexpr double repair_time = 3;

}  // namespace

Port::Port(telsim::Simulation& sim, double breakdown)
    : repairs{sim, "tugs in repair"},
      docks{sim, "dock", 3},
      tugs{sim, "tug", 2},
      sim_{sim},
      breakdown_{breakdown},
      random_{sim, "port"} {
  repairs.add_histogram(3, 0, 3);
  sim.spawn("arrivals", [this] {
    while (sim_.now() < year) {
      sim_.spawn("tanker", [this] { tanker(loading_times[tanker_class_(random_)]); });
      telsim::hold(random_.exponential(interarrival_time));
    }
  });
}

void Port::tanker(double mean_loading_time) {
  docks.reserve();
  use_tug(haul_time);
  telsim::hold(random_.exponential(mean_loading_time));
  docks.release();
  use_tug(haul_time);
}

void Port::use_tug(double mean_time) {
  const std::uint32_t tug = tugs.reserve();
  if (random_.chance(breakdown_)) {
    use_tug(tow_time);
    sim_.spawn("repair", [this, tug] { repair(tug); });
    use_tug(mean_time);
    return;
  }
  telsim::hold(random_.exponential(mean_time));
  tugs.release_server(tug);
}

// The tanker that reserved this tug may be long gone.
void Port::repair(std::uint32_t tug) {
  repairs.note_entry();
  telsim::hold(random_.exponential(repair_time));
  tugs.release_server(tug);
  repairs.note_exit();
}

Study study(int years) {
  // In a year without deadlock no tow fails, so each haul is tried until one tug gets through.
  const double breakdowns_an_hour = 2 / interarrival_time * breakdown_chance / (1 - breakdown_chance);
  Study results{
      {{"docks busy", 2.372},
       {"dock service time", 26.099},
       {"dock response time", 69.027},
       {"tugs busy", 0.196},
       {"tug service time", 1.054},
       {"tug response time", 1.107},
       {"repairs", 19},
       {"share of time with no tug in repair", 0.990}},
      {{"tankers an hour", 1 / interarrival_time}, {"tugs in repair", breakdowns_an_hour * repair_time}}};
  for (int replication = 0; replication < years; ++replication) {
    telsim::Simulation sim(1, replication);
    Port port{sim, breakdown_chance};
    sim.run_until(year);
    const std::vector<double> figures{port.docks.mean_busy(),     port.docks.mean_service(),
                                      port.docks.mean_response(), port.tugs.mean_busy(),
                                      port.tugs.mean_service(),   port.tugs.mean_response(),
                                      port.repairs.entries(),     port.repairs.histogram()[1].weight / year};
    try {
      sim.run();
    } catch (const telsim::Deadlock&) {
      ++results.deadlocks;
      continue;
    }
    record(results.paper, figures);
    // Over all tankers of the year, now that the last has left.
    record(results.theory, {static_cast<double>(port.docks.completions()) / (year + interarrival_time),
                            port.repairs.area() / (year + interarrival_time)});
  }
  return results;
}

}  // namespace examples::african_port
