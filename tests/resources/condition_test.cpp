// Covington's semaphores, state variables and conditions.
#include <telsim/resources/condition.hpp>
#include <telsim/resources/semaphore.hpp>
#include <telsim/resources/state_variable.hpp>

#include <support/catch.hpp>

using namespace telsim;

TEST_CASE("a condition is asked only after all ready processes have run") {
  Simulation sim;
  StateVariable<int> x{sim, "x"};
  Condition is_one{sim, "is one", [&] { return x == 1; }};
  std::vector<double> woken;
  for (int i = 0; i < 2; ++i) {
    sim.spawn("waiter", [&] {
      is_one.wait();
      woken.push_back(sim.now());
    });
  }
  sim.spawn("raise", {.delay = 1}, [&] { x = 1; });
  sim.spawn("lower", {.delay = 1}, [&] { x = 0; });
  sim.schedule(2, [&] { x += 1; });
  sim.run();
  CHECK(woken == std::vector<double>{2, 2});
}

TEST_CASE("a condition is asked only when someone waits and what it last read has changed") {
  Simulation sim;
  StateVariable<bool> first{sim, "first"};
  StateVariable<int> second{sim, "second"};
  Condition inner{sim, "inner", [&] { return second > 5; }};
  Condition both{sim, "both", [&] { return first && inner.is_true(); }};
  const auto evaluations_after = [&](auto change) {
    change();
    sim.schedule(1, [&] { sim.stop(); });
    sim.run();
    return both.evaluations();
  };
  Process waiter;
  CHECK(evaluations_after([&] { second = 1; }) == 0);
  CHECK(evaluations_after([&] { waiter = sim.spawn("waiter", [&] { both.wait(); }); }) == 1);
  CHECK(evaluations_after([&] { second = 2; }) == 1);
  CHECK(evaluations_after([&] { first = true; }) == 2);
  CHECK(evaluations_after([&] { second = 2; }) == 2);
  CHECK_THROWS_WITH(sim.run(), Contains("condition 'both', which reads 'first', 'second'"));
  CHECK(evaluations_after([&] { second = 6; }) == 3);
  CHECK_FALSE(waiter.is_alive());
  CHECK(evaluations_after([&] { waiter = sim.spawn("waiter", [&] { both.wait(); }); }) == 3);
  CHECK_FALSE(waiter.is_alive());
  CHECK(evaluations_after([&] { first = false; }) == 3);
}

TEST_CASE("a subcycle settles conditions, then semaphores; a cycle ends when nobody is woken") {
  Simulation sim;
  Semaphore semaphore{sim, "semaphore", 1};
  Condition always{sim, "always", [] { return true; }};
  Condition taken{sim, "taken", [&] { return semaphore.value() == 0; }};
  std::string log;
  const auto actor = [&](char mark, auto step) {
    sim.spawn("p", [&log, mark, step] {
      step();
      log += mark;
    });
  };
  actor('5', [] { hold_until_settled(); });
  actor('4', [&] { taken.wait(); });
  actor('3', [&] { semaphore.wait(); });
  actor('2', [&] { always.wait(); });
  actor('1', [] { hold(0); });
  sim.run();
  CHECK(log == "12345");
  CHECK(sim.now() == 0);
}

TEST_CASE("a semaphore lets waiters through in order, or each with the same chance") {
  const auto order = GENERATE(Semaphore::Order::fifo, Semaphore::Order::random);
  constexpr int rounds = 900;
  Simulation sim;
  Semaphore semaphore{sim, "semaphore", 0, order};
  std::array<int, 3> wins{};
  for (int round = 0; round < rounds; ++round) {
    for (int& count : wins) {
      sim.spawn("p", [&] { count += semaphore.timed_wait(1) ? 1 : 0; });
    }
    semaphore.signal();
    sim.run();
  }
  for (std::size_t i = 0; i < wins.size(); ++i) {
    if (order == Semaphore::Order::fifo) {
      CHECK(wins[i] == (i == 0 ? rounds : 0));
    } else {
      CHECK(wins[i] == Approx(rounds / 3.0).margin(4 * std::sqrt(rounds * 2.0 / 9)));
    }
  }
}

TEST_CASE("a semaphore's unit passes on if its taker is cancelled, and a deadlock names its holder") {
  Simulation sim;
  Semaphore lock{sim, "lock", 1};
  Condition always{sim, "always", [] { return true; }};
  const Process doomed = sim.spawn("doomed", [&] { lock.wait(); });
  sim.spawn("killer", [&] {
    always.wait();
    doomed.cancel();
  });
  sim.spawn("twice", [&] {
    lock.wait();
    lock.wait();
  });
  CHECK_THROWS_WITH(sim.run(), Contains("twice#3 waits for semaphore 'lock', held by twice#3 (1)"));
  CHECK(lock.present() == 2);
}

TEST_CASE("variables, semaphores and conditions monitor themselves") {
  Simulation sim;
  StateVariable<int> level{sim, "level", 2};
  Semaphore server{sim, "server", 1};
  Condition is_high{sim, "is high", [&] { return level > 3; }};
  const QTable& over_time = level.monitor_over_time();
  const Table& samples = level.monitor_samples();
  const Semaphore::Monitors& at_server = server.monitors();
  const Condition::Monitors& at_condition = is_high.monitors();
  for (int i = 0; i < 2; ++i) {
    sim.spawn("customer", [&] {
      server.wait();
      hold(4);
      server.signal();
      level += 2;
    });
  }
  sim.spawn("watcher", [&] { is_high.wait(); });
  sim.run_until(10);
  CHECK(over_time.mean() == Approx((2 * 4 + 4 * 4 + 6 * 2) / 10.0));
  CHECK(samples.mean() == 5);
  CHECK(at_server.value.mean() == Approx(0.2));
  CHECK(at_server.queue_length.mean() == Approx(0.4));
  CHECK(at_server.waiting_time.mean() == 2);
  CHECK(at_condition.value.mean() == Approx(0.6));
  CHECK(at_condition.queue_length.mean() == Approx(0.4));
}

TEST_CASE("a predicate that writes, or reads nothing that can change, is explained") {
  Simulation sim;
  StateVariable<int> x{sim, "x"};
  const bool writes = GENERATE(false, true);
  Condition faulty{sim, "faulty", [&] { return writes && (x = 1) == 0; }};
  sim.spawn("waiter", [&] { faulty.wait(); });
  CHECK_THROWS_WITH(sim.run(), Contains(writes ? "changes 'x'" : "reads no StateVariable"));
}

TEST_CASE("a timeout counts only after the semaphore or condition has been settled") {
  Simulation sim;
  Semaphore line{sim, "line", 1};
  StateVariable<int> x{sim, "x", 1};
  Condition is_one{sim, "is one", [&] { return x == 1; }};
  std::vector<bool> got;
  sim.schedule(5, [&] { line.signal(); });
  sim.spawn("user", [&] {
    got = {line.timed_wait(0), is_one.timed_wait(0), line.timed_wait(0), line.timed_wait(5)};
    x = 0;
    got.push_back(is_one.timed_wait(1));
  });
  sim.run();
  CHECK(got == std::vector{true, true, false, true, false});
  CHECK(sim.now() == 6);
  CHECK(line.waiting() == 0);
}

TEST_CASE("a signal that is relayed within the cycle comes before a timeout") {
  Simulation sim;
  Semaphore first{sim, "first", 0};
  Semaphore second{sim, "second", 0};
  sim.schedule(5, [&] { first.signal(); });
  sim.spawn("relay", [&] {
    first.wait();
    second.signal();
  });
  bool got = false;
  sim.spawn("user", [&] { got = second.timed_wait(5); });
  sim.run();
  CHECK(got);
}
