// A million subscribers, each a process with a stack of its own, all alive at once.
#include <iostream>

#include <telsim/core.hpp>

int main() {
  telsim::Simulation sim;
  telsim::Facility trunks{sim, "trunks", 1, telsim::Queueing::infinite_server};
  telsim::Stream random{sim, "calls"};

  for (int i = 0; i < 1'000'000; ++i) {
    sim.spawn("subscriber", [&] {
      for (;;) {
        telsim::hold(random.exponential(1620));
        trunks.use(random.exponential(180));
      }
    });
  }
  sim.run_until(3600);
  telsim::report(sim, std::cout);
  telsim::report_model_statistics(sim, std::cout);
}
