// A single server at half load, replicated on all cores until the result is known to 1%.
#include <iostream>

#include <telsim/core.hpp>

void model(telsim::Replication& run) {
  telsim::Simulation& sim = run.simulation();
  telsim::Facility cpu{sim, "cpu"};
  telsim::Stream random{sim, "jobs"};
  sim.spawn("arrivals", [&] {
    for (;;) {
      telsim::hold(random.exponential(2.0));
      sim.spawn("job", [&] { cpu.use(random.exponential(1.0)); });
    }
  });
  run.simulate();
  run.record("present", cpu.mean_present());
}

int main() {
  const telsim::Findings findings = telsim::replicate(
      {.warmup = telsim::auto_warmup, .duration = 10'000, .precision = {{"present", 0.01}}}, model);
  telsim::report(findings, std::cout);
}
