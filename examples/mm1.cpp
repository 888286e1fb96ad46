// A single server at half load, with a process for each job.
#include <iostream>

#include <telsim/core.hpp>

int main() {
  telsim::Simulation sim;
  telsim::Facility cpu{sim, "cpu"};
  telsim::Stream random{sim, "jobs"};

  sim.spawn("arrivals", [&] {
    for (;;) {
      telsim::hold(random.exponential(2.0));
      sim.spawn("job", [&] { cpu.use(random.exponential(1.0)); });
    }
  });
  sim.run_until(10'000);
  telsim::report(sim, std::cout);
}
