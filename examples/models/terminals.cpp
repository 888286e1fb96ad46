#include <models/terminals.hpp>

#include <telsim/random/stream.hpp>
#include <telsim/resources/facility.hpp>
#include <telsim/resources/set.hpp>
#include <telsim/stats/table.hpp>

namespace examples::terminals {
namespace {

constexpr int terminal_count = 5500;
constexpr int disk_count = 92;
constexpr double cpu_visits = 11;
constexpr double cpu_time = 0.0005;
constexpr double disk_time = 0.030;
constexpr double think_time = 30;

struct Computer {
  explicit Computer(telsim::Simulation& simulation) : sim{simulation} {
    for (int i = 0; i < terminal_count; ++i) {
      sim.spawn("terminal", [this] { terminal(); });
    }
  }

  void terminal() {
    for (;;) {
      telsim::hold(random.exponential(think_time));
      const double began = sim.now();
      cpu.use(random.exponential(cpu_time));
      while (!random.chance(1 / cpu_visits)) {
        telsim::Facility& disk = disks[random.uniform_int(0, disk_count - 1)];
        disk.use(random.exponential(disk_time));
        cpu.use(random.exponential(cpu_time));
      }
      response.record(sim.now() - began);
    }
  }

  std::vector<double> results() const {
    return {cpu.utilization(), response.mean(), static_cast<double>(response.count()) / cpu.elapsed()};
  }

  telsim::Simulation& sim;
  telsim::Stream random{sim, "terminals"};
  telsim::Table response{sim, "response"};
  telsim::Facility cpu{sim, "cpu"};
  telsim::Set<telsim::Facility> disks{sim, "disk", disk_count};
};

Comparisons expecting(double utilization, double response, double throughput) {
  return {
      {"CPU utilization", utilization}, {"response time", response}, {"transactions a second", throughput}};
}

/// Exact for this network: an arrival sees the queues as they would be with one terminal fewer.
Comparisons mean_value_analysis() {
  double cpu_queue = 0;
  double disk_queue = 0;
  double response = 0;
  double throughput = 0;
  for (int n = 1; n <= terminal_count; ++n) {
    const double at_cpu = cpu_visits * cpu_time * (1 + cpu_queue);
    const double at_disks = (cpu_visits - 1) * disk_time * (1 + disk_queue);
    response = at_cpu + at_disks;
    throughput = n / (think_time + response);
    cpu_queue = throughput * at_cpu;
    disk_queue = throughput * at_disks / disk_count;
  }
  return expecting(throughput * cpu_visits * cpu_time, response, throughput);
}

}  // namespace

Study study(int replications, double steady_seconds) {
  Study results{expecting(0.968, 0.831, 35434 / 200.001), mean_value_analysis()};
  for (int replication = 0; replication < replications; ++replication) {
    telsim::Simulation sim(1, replication);
    Computer computer{sim};
    sim.run_until(200);
    record(results.paper, computer.results());
    sim.reset_statistics();
    sim.run_for(steady_seconds);
    record(results.theory, computer.results());
  }
  return results;
}

}  // namespace examples::terminals
