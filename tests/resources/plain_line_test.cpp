#include <deque>

#include <support/catch.hpp>
#include <telsim/process/process_trace.hpp>
#include <telsim/random/stream.hpp>
#include <telsim/resources/facility.hpp>

using namespace telsim;

namespace {

struct Errand final : Job {
  double start() override { return 0.5; }
  void finish() override {}
};

/// Uses of one server among everything that disturbs them. Returns what happened, and the statistics.
/// A trace makes every use a visit at the station.
std::vector<double> history(std::uint64_t seed, bool is_traced) {
  Simulation sim{seed};
  std::deque<Errand> errands;
  Facility server{sim, "server"};
  Stream random{sim, "test"};
  std::optional<ProcessTrace> trace;
  if (is_traced) {
    trace.emplace(sim, [](const TraceRecord& /*record*/) {});
  }
  std::vector<double> log;
  std::vector<Process> customers;
  const auto customer = [&] {
    try {
      if (random.chance(0.03)) {
        const auto held = server.scoped_reserve();
        hold(0.5);
      } else {
        // Quarters, so that many events tie.
        server.use(random.chance(0.5) ? static_cast<double>(random.uniform_int(0, 4)) / 4
                                      : random.uniform01());
      }
      log.push_back(static_cast<double>(this_process().id()));
    } catch (const Interrupted&) {
      log.push_back(-1);
    }
    log.push_back(sim.now());
  };
  const auto disturb = [&](const Process& victim) {
    switch (random.uniform_int(0, 50)) {
      case 0:
        victim.interrupt();
        break;
      case 1:
        victim.cancel();
        break;
      case 2:
        victim.suspend();
        sim.schedule(1, [victim] { victim.activate(); });
        break;
      case 3:
        server.submit(errands.emplace_back());
        break;
      case 4:
        victim.is_alive() ? victim.set_priority(9) : sim.reset_statistics();
        break;
      default:
        break;
    }
  };
  sim.spawn("arrivals", [&] {
    for (int i = 0; i < 2000; ++i) {
      hold(static_cast<double>(random.uniform_int(0, 6)) / 4);
      customers.push_back(sim.spawn("customer", {.priority = random.chance(0.2) ? 2 : 1}, customer));
      disturb(customers[std::max<std::int64_t>(0, i - random.uniform_int(0, 3))]);
      log.insert(log.end(), {static_cast<double>(server.busy()), static_cast<double>(server.waiting()),
                             server.busy_time(), server.waiting_time(), server.totals().service,
                             server.totals().response});
    }
  });
  sim.run();
  CHECK(server.present() == 0);
  return log;
}

}  // namespace

TEST_CASE("plain uses give the same bits as visits, whatever disturbs them") {
  for (std::uint64_t seed = 1; seed <= 5; ++seed) {
    const std::vector<double> plain = history(seed, false);
    CHECK(plain.size() > 15000);
    CHECK((plain == history(seed, true)));
  }
}

TEST_CASE("a deadlock names the suspended user of a facility") {
  Simulation sim;
  Facility server{sim, "server"};
  const Process first = sim.spawn("first", [&] { server.use(2); });
  sim.spawn("second", [&] { server.use(2); });
  sim.schedule(1, [&] { first.suspend(); });
  CHECK_THROWS_WITH(sim.run(), Contains("second#2 waits for facility 'server', held by first#1"));
}
