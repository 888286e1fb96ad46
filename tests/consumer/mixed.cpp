// A process takes a quarter of the CP of the spec that is named.
#include <cstdio>

#include <telsim/telsim.hpp>

int main(int /*argc*/, char** argv) {
  telsim::Simulation sim;
  telsim::Exchange exchange{sim, telsim::load_spec(argv[1])};
  telsim::CpTask audit{exchange, "audit", {.buffer = "JBD"}};
  sim.spawn("audit", [&] { audit.use(1); });
  sim.run_until(4);
  std::printf("audit takes %g\n", exchange.metric("CP.JBD.utilization"));
}
