// Two jobs of 3 share a server, so the second ends at 6.
#include <cstdio>

#include <telsim/resources/facility.hpp>

int main() {
  telsim::Simulation sim;
  telsim::Facility server{sim, "server"};
  for (int i = 0; i < 2; ++i) {
    sim.spawn("job", [&] { server.use(3); });
  }
  sim.run();
  std::printf("ends at %g\n", sim.now());
}
