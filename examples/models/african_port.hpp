// Schwetman, "Using CSIM to model complex systems" (1988): an oil port with three docks and two tugs.
// Times are in hours.
#pragma once

#include <models/comparison.hpp>
#include <telsim/random/empirical.hpp>
#include <telsim/resources/facility.hpp>
#include <telsim/stats/qtable.hpp>

namespace examples::african_port {

inline constexpr double year = 365 * 24;
inline constexpr double breakdown_chance = 0.01;

/// Tankers come for a year. A tug that breaks down is towed to repair by the other, so the port is
/// deadlocked when both are broken at once.
class Port {
 public:
  Port(telsim::Simulation& sim, double breakdown);

  telsim::QTable repairs;
  telsim::Facility docks;
  telsim::Facility tugs;

 private:
  void tanker(double mean_loading_time);
  void use_tug(double mean_time);
  void repair(std::uint32_t tug);

  telsim::Simulation& sim_;
  double breakdown_;
  telsim::Stream random_;
  telsim::Discrete tanker_class_{{0.25, 0.55, 0.20}};
};

struct Study {
  Comparisons paper;
  Comparisons theory;
  int deadlocks = 0;  ///< Those years are left out of the comparisons.
};

Study study(int years);

}  // namespace examples::african_port
