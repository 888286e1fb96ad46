// Three processes answer the calls of an exchange. Run it from the root of the source tree.
#include <iostream>

#include <telsim/telsim.hpp>

int main() {
  telsim::Simulation sim;
  telsim::Exchange exchange{sim, telsim::load_spec("examples/operators.yaml")};
  telsim::Stream random{sim, "operators"};
  telsim::CpTask look_up{exchange, "look_up", {.buffer = "JBC"}};
  telsim::Actor desk{exchange, "DESK", {.accepts = {"ASSIST"}}};

  for (int i = 0; i < 3; ++i) {
    sim.spawn("operator", [&] {
      for (;;) {
        telsim::CallHandle call = desk.accept();
        const bool three_party = call.await({"ASSIST"}).field("three_party") != 0;
        call.send("ANSWER", "sender");
        look_up.execute(5000, call);
        if (three_party) {
          call.seize("conference_bridges");
        }
        telsim::hold(random.exponential(20));
        if (three_party) {
          call.release("conference_bridges");
        }
        call.send("CLEAR", "sender");
      }
    });
  }
  sim.run_until(36'000);
  telsim::report(sim, std::cout);
}
