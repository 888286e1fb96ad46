#include <sstream>

#include <telsim/core.hpp>

#include <support/catch.hpp>

using namespace telsim;

namespace {

/// With runs of spaces made one, so that tests do not depend on the columns' widths.
std::string squeezed(const std::ostringstream& out) {
  std::string text = out.str();
  text.erase(std::unique(text.begin(), text.end(), [](char a, char b) { return a == ' ' && b == ' '; }),
             text.end());
  return text;
}

}  // namespace

TEST_CASE("the report has a worked example's figures, and a dash where nothing was observed") {
  Simulation sim;
  ProcessClass batch{sim, "batch"};
  Facility cpu{sim, "cpu", 2};
  const Facility idle{sim, "idle\nfacility"};
  Storage memory{sim, "memory", 10};
  Buffer tokens{sim, "tokens", 4};
  Event done{sim, "done"};
  const Event unmonitored{sim, "unmonitored"};
  Mailbox<int> post{sim, "post"};
  Box box{sim, "system"};
  Meter meter{sim, "exits"};
  done.monitor();
  post.monitor();
  box.times().add_histogram(2, 0, 8);
  box.times().enable_confidence();
  box.population().add_histogram();
  sim.spawn("job", [&] {
    batch.enroll();
    const auto stay = box.scoped_enter();
    const auto room = memory.scoped_allocate(5);
    cpu.use(4);
    tokens.put(2);
    post.send(1);
    done.set();
    meter.note_passage();
  });
  sim.spawn("waiter", [&] { done.wait(); });
  sim.run_until(10);

  std::ostringstream out;
  report(sim, out);
  report_model_statistics(sim, out);
  const std::string text = squeezed(out);
  for (const char* line :
       {"cpu fcfs 2 0.2 0.1 0.4 0 4 4 1 0", " server 0 0.4 0.1 0 4 4 1", " class batch 0.2 0.1 0 4 4 1",
        "idle facility fcfs 1 0 0 0 - - - 0 0", "memory 10 0.2 2 1 5 1 5", "tokens 4 1.2 1 2 0 -",
        "event 'done' waiting 0.4 4 1 0 0 1", "mailbox 'post' messages 0.6 - 0 0 1", "batch 1 1 4 1 4 0",
        "system times 1 4 - 4 4", "system population 1 1 0.4 0.489898 0 1 0 4", "exits 1 0.1",
        "system times run too short", "[0, 1) 1 6 0.6000 0.6000 ##############################",
        "processes started 2"}) {
    CHECK_THAT(text, Contains('\n' + std::string{line} + '\n'));
  }
  CHECK_THAT(text, Contains("[4, 8) 1 1.0000 1.0000") && !Contains("unmonitored"));
}
