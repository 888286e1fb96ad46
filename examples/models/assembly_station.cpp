#include <models/assembly_station.hpp>

#include <telsim/random/stream.hpp>
#include <telsim/resources/facility.hpp>
#include <telsim/stats/table.hpp>

namespace examples::assembly {
namespace {

constexpr double work = 100;
constexpr double share_of_simple_parts = 0.4;
constexpr double arrival_rate = 0.006;  // Assumed: the paper gives none.

/// Refinement: it has a facility's use(), so the line needs no change.
class TwoMachines {
 public:
  TwoMachines(telsim::Simulation& sim, const std::string& name)
      : first{sim, name + " 1"}, second{sim, name + " 2"}, random_{sim, name} {}

  void use(double time) {
    if (random_.chance(share_of_simple_parts)) {
      first.use(time);
    } else {
      const double at_first = random_.uniform(0, time);
      first.use(at_first);
      second.use(time - at_first);
    }
  }

  telsim::Facility first;
  telsim::Facility second;

 private:
  telsim::Stream random_;
};

/// Inheritance: a facility in every way, which also keeps a table of its response times.
class RecordingFacility : public telsim::Facility {
 public:
  RecordingFacility(telsim::Simulation& sim, const std::string& name)
      : Facility{sim, name}, responses{sim, name + " response"} {}

  void use(double time) {
    const double began = simulation().now();
    Facility::use(time);
    responses.record(simulation().now() - began);
  }

  telsim::Table responses;
};

template <class Station>
struct Line {
  Line(int replication, double duration) : sim(1, replication) {
    sim.spawn("parts", [this] {
      for (;;) {
        telsim::hold(random.exponential(1 / arrival_rate));
        sim.spawn("part", [this] { station.use(work); });
      }
    });
    sim.run_until(duration / 10);
    sim.reset_statistics();
    sim.run_for(duration);
  }

  telsim::Simulation sim;
  telsim::Stream random{sim, "parts"};
  Station station{sim, "assembly"};
};

/// Pollaczek and Khinchine's formula.
double mean_wait(double mean, double mean_square) {
  return arrival_rate * mean_square / (2 * (1 - arrival_rate * mean));
}

}  // namespace

Comparisons study(int replications, double duration) {
  const double split = 1 - share_of_simple_parts;
  const double at_first = work * (share_of_simple_parts + split / 2);
  const double square_at_first = work * work * (share_of_simple_parts + split / 3);
  Comparisons results{{"plain: response time", work + mean_wait(work, work * work)},
                      {"refined: utilization of machine 1", arrival_rate * at_first},
                      {"refined: utilization of machine 2", arrival_rate * (work - at_first)},
                      {"refined: wait at machine 1", mean_wait(at_first, square_at_first)},
                      {"derived: mean of its own table", work + mean_wait(work, work * work)},
                      {"derived: inherited utilization", arrival_rate * work}};
  for (int replication = 0; replication < replications; ++replication) {
    const Line<telsim::Facility> plain{replication, duration};
    const Line<TwoMachines> refined{replication, duration};
    const Line<RecordingFacility> derived{replication, duration};
    record(results, {plain.station.mean_response(), refined.station.first.utilization(),
                     refined.station.second.utilization(), refined.station.first.mean_wait(),
                     derived.station.responses.mean(), derived.station.utilization()});
  }
  return results;
}

}  // namespace examples::assembly
