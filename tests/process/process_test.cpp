#include <telsim/process/process.hpp>

#include <support/catch.hpp>

using namespace telsim;

namespace {

struct Noted {
  std::string& log;
  char mark;
  ~Noted() { log += mark; }
};

}  // namespace

TEST_CASE("processes interleave by time, then by the order of scheduling") {
  Simulation sim;
  std::string log;
  for (const char name : {'a', 'b'}) {
    sim.spawn("p", [&, name] {
      for (int i = 0; i < 3; ++i) {
        hold(name == 'a' ? 1 : 2);
        log += name;
      }
    });
  }
  sim.spawn("late", {.delay = 5}, [&] { log += 'c'; });
  sim.run_until(3);
  CHECK(log == "abaa");
  sim.run();
  CHECK(log == "abaabcb");
  CHECK(sim.now() == 6);
}

TEST_CASE("join waits for the end, or for its timeout") {
  Simulation sim;
  const Process worker = sim.spawn("worker", [] { hold(5); });
  std::vector<double> times;
  sim.spawn("boss", [&] {
    CHECK_FALSE(worker.timed_join(2));
    times.push_back(sim.now());
    worker.join();
    times.push_back(sim.now());
  });
  sim.run();
  CHECK(times == std::vector<double>{2, 5});
  CHECK_FALSE(worker.is_alive());
}

TEST_CASE("cancel unwinds at once, and so does the end of the Simulation") {
  std::string log;
  {
    Simulation sim;
    const auto parked = [&](char mark) {
      return sim.spawn("parked", [&log, mark] {
        const Noted noted{log, mark};
        hold(100);
        log += '!';
      });
    };
    const Process first = parked('1');
    parked('2');
    parked('3');
    sim.spawn("killer", [&] {
      hold(1);
      first.cancel();
      log += 'k';
    });
    sim.run_until(10);
    CHECK(log == "1k");
  }
  CHECK(log == "1k32");
}

TEST_CASE("an interrupt ends a hold, and suspending freezes one") {
  Simulation sim;
  std::string log;
  const Process sleeper = sim.spawn("sleeper", [&] {
    try {
      hold(100);
    } catch (const Interrupted& interrupted) {
      log += interrupted.cause();
    }
    hold(10);
  });
  sim.schedule(1, [&] { sleeper.interrupt("bell"); });
  sim.schedule(4, [&] { sleeper.suspend(); });
  sim.schedule(20, [&] { sleeper.activate(); });
  sim.run();
  CHECK(log == "bell");
  CHECK(sim.now() == 27);
}

TEST_CASE("processes that wait inside catch blocks keep their own exceptions") {
  Simulation sim;
  std::string log;
  for (const char* name : {"a", "b"}) {
    sim.spawn(name, [&log, name] {
      try {
        try {
          throw std::runtime_error{name};
        } catch (...) {
          hold(1);
          throw;
        }
      } catch (const std::runtime_error& error) {
        log += error.what();
      }
    });
  }
  sim.run();
  CHECK(log == "ab");
}

TEST_CASE("an exception in a process reaches the caller of run") {
  Simulation sim;
  sim.spawn("faulty", [] {
    hold(1);
    throw std::domain_error{"mine"};
  });
  CHECK_THROWS_AS(sim.run(), std::domain_error);
}

TEST_CASE("misuse of processes is explained") {
  Simulation sim;
  CHECK_THROWS_WITH(hold(1), Contains("outside a process"));
  sim.spawn("hasty", [] { hold(-1); });
  CHECK_THROWS_WITH(sim.run(), Contains("hasty#1 holds for -1"));
}

TEST_CASE("a deadlock says who waits for what, and passes over daemons") {
  Simulation sim;
  const Process server = sim.spawn("server", {.daemon = true}, [] { this_process().suspend(); });
  sim.run();
  sim.spawn("client", [&] { server.join(); });
  CHECK_THROWS_WITH(sim.run(), Contains("client#2 waits for the end of server#1"));
}
