// The models of examples/ beside their papers and theory. An unoptimised build makes shorter runs, and its
// intervals widen to match.
#include <mixed/maintenance.hpp>
#include <models/african_port.hpp>
#include <models/assembly_station.hpp>
#include <models/disciplines.hpp>
#include <models/hold_model.hpp>
#include <models/logic_circuit.hpp>
#include <models/mvs.hpp>
#include <models/server_two_ways.hpp>
#include <models/terminals.hpp>
#include <telsim/stats/interval.hpp>

#include <support/catch.hpp>

using namespace examples;

namespace {

#ifdef NDEBUG
constexpr bool is_optimised = true;
#else
constexpr bool is_optimised = false;
#endif

// About sixty figures are checked, so at this level a right simulator passes them all 19 times in 20.
constexpr double confidence = 0.999;

/// `widest` bounds the 95% interval, as a share of the figure, so that scatter cannot pass for agreement.
void check_means(const Comparisons& comparisons, double widest) {
  for (const Comparison& figure : comparisons) {
    CAPTURE(figure.name, figure.expected, figure.runs.mean());
    CHECK(std::fabs(figure.runs.mean() - figure.expected) <= telsim::half_width(figure.runs, confidence));
    CHECK(telsim::half_width(figure.runs) < widest * figure.expected);
  }
}

/// A published run must lie in the 99% prediction interval for one more of ours.
void check_spread(const Comparisons& comparisons) {
  for (const Comparison& figure : comparisons) {
    CAPTURE(figure.name, figure.expected, figure.runs.mean());
    const double reach = telsim::half_width(figure.runs, 0.99) * std::sqrt(figure.runs.count() + 1);
    CHECK(std::fabs(figure.runs.mean() - figure.expected) <= reach);
  }
}

void check_same_runs(const Comparisons& some, const Comparisons& others) {
  for (std::size_t i = 0; i < some.size(); ++i) {
    CHECK(some[i].runs.mean() == Approx(others[i].runs.mean()).epsilon(1e-9));
  }
}

}  // namespace

TEST_CASE("5500 terminals agree with the paper's run and with mean-value analysis") {
  const auto results = is_optimised ? terminals::study(12, 600) : terminals::study(3, 60);
  CHECK(results.theory[0].expected == Approx(0.9783).margin(5e-5));
  CHECK(results.theory[1].expected == Approx(0.9211).margin(5e-5));
  CHECK(results.theory[2].expected == Approx(177.87).margin(5e-3));
  check_spread(results.paper);
  check_means(results.theory, is_optimised ? 0.05 : 0.6);
}

TEST_CASE("the African port's published year is one like ours") {
  const auto results = african_port::study(is_optimised ? 400 : 40);
  check_spread(results.paper);
  check_means(results.theory, 0.2);
}

TEST_CASE("the African port's deadlock is diagnosed") {
  telsim::Simulation sim;
  african_port::Port port{sim, 1};
  CHECK_THROWS_WITH(sim.run(),
                    Contains("tanker#2 waits for facility 'tug', held by tanker#2, tanker#2") &&
                        Contains("waits for facility 'dock', held by tanker#2, tanker#3, tanker#4"));
}

TEST_CASE("the assembly station agrees with theory, plain, refined and derived") {
  const Comparisons results = assembly::study(10, is_optimised ? 1e7 : 3e5);
  check_means(results, 0.1);
  CHECK(results[4].runs.mean() == Approx(results[0].runs.mean()).epsilon(1e-9));
}

TEST_CASE("the MVS system has its true values in all four views") {
  const auto study = [](void (*view)(mvs::System&)) {
    return is_optimised ? mvs::study(view, 30) : mvs::study(view, 5, 5000);
  };
  const Comparisons by_events = study(mvs::by_event_scheduling);
  const Comparisons by_phases = study(mvs::by_three_phases);
  const Comparisons by_processes = study(mvs::by_process_interaction);
  for (const Comparisons& results : {by_events, by_phases, by_processes, study(mvs::by_activity_scanning)}) {
    check_means(results, is_optimised ? 0.05 : 0.3);
  }
  // Each unit has its own stream, so the views that keep exact time make the very same runs.
  check_same_runs(by_events, by_phases);
  check_same_runs(by_events, by_processes);
}

TEST_CASE("a passive and an active server make the same runs, and agree with theory") {
  const double duration = is_optimised ? 1e5 : 3000;
  const Comparisons passive = server::study(server::Way::passive_server, 10, duration);
  check_means(passive, 0.2);
  check_same_runs(passive, server::study(server::Way::active_server, 10, duration));
}

TEST_CASE("the adder on conditions adds, in the time that its carry takes") {
  logic::Adder adder;
  // Only bit 3 differs: its two input gates are asked, then its two readers, and the two that switch once
  // more.
  CHECK(adder.add(8, 0).evaluations == 6);
  adder.add(0, 0);
  // The carry passes two gates at each bit.
  CHECK(adder.add(15, 1).settling_time == 2 * logic::Adder::bits);
  for (unsigned a = 0; a < 16; ++a) {
    for (unsigned b = 0; b < 16; ++b) {
      REQUIRE(adder.add(a, b).sum == a + b);
    }
  }
}

TEST_CASE("the hold model takes under 40 link traversals on the two-level list, and 500 on a linear one") {
  constexpr int holds = 5000;
  for (const std::size_t intervals : {10, 25, 50}) {
    CHECK(hold_model::on_two_level_list(intervals, 10, holds).per_insertion() < 40);
  }
  // A new event's place among the other 999 is uniform, and independent of the last one's.
  const double standard_error = 1000 / std::sqrt(12.0 * holds);
  CHECK(hold_model::on_linear_list(holds).per_insertion() == Approx(499.5).margin(4 * standard_error));
}

TEST_CASE("each discipline agrees with its closed form") {
  check_means(disciplines::study(10, is_optimised ? 5e4 : 1500), is_optimised ? 0.03 : 0.15);
}

TEST_CASE("maintenance processes delay an exchange's calls as M/G/1 priority theory says") {
  const std::string buffer = GENERATE("JBC", "JBB", "JBA");
  CAPTURE(buffer);
  const Comparisons results = maintenance::study(buffer, 10, is_optimised ? 500 : 20);
  check_means(results, is_optimised ? 0.05 : 0.25);
  // Worked by hand: 0.4 ms over 0.6; 1.9 ms over 0.3; and that over 0.7.
  const double wait = buffer == "JBC" ? 0.6667e-3 : buffer == "JBB" ? 6.333e-3 : 9.048e-3;
  CHECK(results[0].expected == Approx(wait).epsilon(1e-3));
}
