#include <telsim/kernel/simulation.hpp>

#include <map>

#include <support/catch.hpp>
#include <telsim/random/stream.hpp>

using namespace telsim;

TEST_CASE("events at one instant happen in the order of scheduling, also at the last instant") {
  Simulation sim;
  std::string order;
  sim.schedule(2, [&] {
    order += 'b';
    sim.schedule(0, [&] { order += 'd'; });
  });
  sim.schedule(2, [&] { order += 'c'; });
  sim.schedule(1, [&] { order += 'a'; });
  sim.schedule(2.5, [&] { order += 'e'; });
  sim.run_until(2);
  CHECK(order == "abcd");
  sim.run_until(10);
  CHECK(order == "abcde");
  CHECK(sim.now() == 10);
}

TEST_CASE("a cancelled event neither happens nor moves the clock, and its id stays harmless") {
  Simulation sim;
  int fired = 0;
  const EventId first = sim.schedule(5, [&] { fired += 1; });
  CHECK(sim.cancel(first));
  sim.schedule(1, [&] { fired += 10; });
  CHECK_FALSE(sim.cancel(first));
  CHECK_FALSE(sim.cancel(EventId{}));
  sim.run();
  CHECK(fired == 10);
  CHECK(sim.now() == 1);
}

TEST_CASE("a large action is destroyed whether it runs, is cancelled or is left") {
  const auto token = std::make_shared<int>(0);
  {
    Simulation sim;
    sim.schedule(1, [token] { ++*token; });
    sim.cancel(sim.schedule(1, [token] { ++*token; }));
    sim.schedule(9, [token] { ++*token; });
    sim.run_until(2);
    CHECK(token.use_count() == 2);
  }
  CHECK(*token == 1);
  CHECK(token.use_count() == 1);
}

TEST_CASE("the end of an instant comes after all its events and before the clock moves") {
  Simulation sim;
  std::string order;
  sim.schedule(1, [&] {
    sim.at_end_of_instant([&] { order += "end@" + std::to_string(static_cast<int>(sim.now())); });
    sim.schedule(0, [&] { order += 'a'; });
  });
  sim.schedule(2, [&] { order += 'b'; });
  sim.run();
  CHECK(order == "aend@1b");
}

TEST_CASE("nanosecond times add exactly, even after a year") {
  Simulation sim;
  sim.use_nanoseconds();
  sim.run_until(365 * 86400.0);
  std::string order;
  sim.schedule(0.3, [&] { order += 'a'; });
  sim.schedule(0.1, [&] {
    sim.schedule(0.2, [&] { order += 'b'; });
    sim.schedule(0.2 - 1e-9, [&] { order += '0'; });
  });
  sim.run();
  CHECK(order == "0ab");
}

TEST_CASE("impossible times are refused") {
  Simulation sim;
  sim.run_until(5);
  CHECK_THROWS_WITH(sim.schedule(-1, [] {}), Contains("a delay of -1"));
  CHECK_THROWS_AS(sim.schedule(std::nan(""), [] {}), UsageError);
  CHECK_THROWS_WITH(sim.run_until(4), Contains("has passed"));
  sim.schedule(1, [&] { sim.run(); });
  CHECK_THROWS_WITH(sim.run(), Contains("inside a run"));
}

namespace {

/// Schedules and cancels at random, beside an ordered map that says what must come next.
class Shadowed {
 public:
  explicit Shadowed(std::uint64_t seed) : sim{seed}, random_{sim, "test"} {}

  void churn() {
    const auto count = random_.chance(0.01) ? random_.uniform_int(50, 400) : random_.uniform_int(0, 2);
    const double scale = std::pow(10, random_.uniform_int(-6, 3));
    for (int i = 0; i < count && made_ < 30000; ++i) {
      const double delay =
          random_.chance(0.3) ? scale * double(random_.uniform_int(0, 3)) : random_.exponential(scale);
      const Key key{detail::Engine::key_after(sim, delay), made_++};
      expected[key] = sim.schedule(delay, [this, number = key.second] { fire(number); });
    }
    while (!expected.empty() && random_.chance(0.7)) {
      auto victim = expected.lower_bound({detail::Engine::key_after(sim, random_.exponential(scale)), 0});
      if (victim != expected.end()) {
        faults += sim.cancel(victim->second) ? 0 : 1;
        expected.erase(victim);
      }
    }
  }

  using Key = std::pair<TimeKey, int>;
  Simulation sim;
  std::map<Key, EventId> expected;
  int faults = 0;
  int fired = 0;

 private:
  void fire(int number) {
    faults += expected.begin()->first == Key{detail::Engine::now_key(sim), number} ? 0 : 1;
    expected.erase({detail::Engine::now_key(sim), number});
    ++fired;
    churn();
  }

  Stream random_;
  int made_ = 0;
};

}  // namespace

TEST_CASE("the event list agrees with an ordered map under random load") {
  for (std::uint64_t seed = 1; seed <= 8; ++seed) {
    Shadowed test{seed};
    if (seed % 2 == 0) {
      test.sim.use_nanoseconds();
    }
    for (int round = 0; round < 600; ++round) {
      test.churn();
      test.sim.run_for(round % 50 == 0 ? 100 : 0.01);
      test.faults +=
          !test.expected.empty() && test.expected.begin()->first.first <= detail::Engine::now_key(test.sim)
              ? 1
              : 0;
    }
    test.sim.run();
    CHECK(test.faults == 0);
    CHECK(test.fired > 1000);
    CHECK(test.expected.empty());
  }
}

TEST_CASE("sweeping out cancelled events keeps the others in order") {
  Simulation sim;
  Stream random{sim, "test"};
  std::vector<std::pair<double, int>> kept;
  std::vector<std::pair<double, int>> seen;
  for (int i = 0; i < 50000; ++i) {
    const auto delay = static_cast<double>(random.uniform_int(0, 300));
    const EventId event = sim.schedule(delay, [&seen, &sim, i] { seen.emplace_back(sim.now(), i); });
    if (random.chance(0.9)) {
      sim.cancel(event);
    } else {
      kept.emplace_back(delay, i);
    }
  }
  sim.run();
  std::ranges::sort(kept);
  CHECK((seen == kept));
}

TEST_CASE("the clock may stay behind a long tail of cancelled events") {
  Simulation sim;
  sim.use_nanoseconds();
  std::vector<EventId> events;
  for (int i = 1000; i > 0; --i) {
    events.push_back(sim.schedule(i, [] {}));
  }
  std::ranges::for_each(events, [&](EventId event) { sim.cancel(event); });
  sim.run();
  REQUIRE(sim.now() == 0);
  std::vector<double> times;
  for (int i = 2000; i > 0; --i) {
    sim.schedule(i, [&] { times.push_back(sim.now()); });
  }
  sim.run();
  CHECK(times.size() == 2000);
  CHECK(std::ranges::is_sorted(times));
}
