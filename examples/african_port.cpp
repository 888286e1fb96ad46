#include <iostream>

#include <models/african_port.hpp>
#include <print.hpp>
#include <telsim/summary/report.hpp>

namespace port = examples::african_port;

int main() {
  {
    telsim::Simulation sim;
    const port::Port one_year{sim, port::breakdown_chance};
    sim.run_until(port::year);
    telsim::report(sim, std::cout);
  }

  const port::Study results = port::study(200);
  examples::print_beside_paper("200 years, each by itself", results.paper);
  examples::print_beside_theory("The same years", results.theory);
  std::cout << results.deadlocks << " of them ended in deadlock, and are left out.\n";

  std::cout << "\nWith tugs that break down on every fifth trip:\n";
  telsim::Simulation sim;
  const port::Port unreliable{sim, 0.2};
  try {
    sim.run();
  } catch (const telsim::Deadlock& deadlock) {
    std::cout << deadlock.what() << '\n';
  }
}
