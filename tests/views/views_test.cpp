// The world views, and the event lists that any of them can run on.
#include <telsim/core.hpp>

#include <support/catch.hpp>

using namespace telsim;

TEST_CASE("an event routine gets its attributes, at the exact time or at the end of the step") {
  Simulation sim;
  std::vector<std::pair<double, std::string>> seen;
  EventRoutine<std::string> note{sim, "note",
                                 [&](const std::string& text) { seen.emplace_back(sim.now(), text); }};
  note.schedule(1.5, "exact");
  sim.cancel(note.schedule(1, "cancelled"));
  note.use_fixed_increment(2);
  note.schedule(0.5, "rounded");
  note.schedule(4, "on a step");
  CHECK_THROWS_WITH(note.schedule(-0.5, "past"), Contains("delay of -0.5"));
  sim.run();
  CHECK(seen == decltype(seen){{1.5, "exact"}, {2, "rounded"}, {4, "on a step"}});
  CHECK(note.occurrences() == 3);
}

TEST_CASE("activity scanning goes by priority, and scans again after every activity") {
  Simulation sim;
  if (GENERATE(false, true)) {
    sim.use_nanoseconds();
  }
  ActivityScanning view{sim, 0.1};
  double arrives_at = view.after(0.26);
  int waiting = 0;
  std::string log;
  const auto serve = [&](char mark) {
    --waiting;
    log += mark;
    sim.stop();
  };
  view.add(
      "serve slowly", [&] { return waiting > 0; }, [&] { serve('s'); });
  view.add(
      "serve at once", [&] { return waiting > 1; }, [&] { serve('f'); }, 1);
  view.add(
      "arrive", [&] { return view.is_due(arrives_at); },
      [&] {
        waiting += 2;
        arrives_at = view.after(0.44);
      });
  for (const double time : {0.3, 0.3, 0.7}) {
    sim.run();
    CHECK(sim.now() == Approx(time));
  }
  CHECK(log == "fsf");
}

TEST_CASE("the C phase comes when all B activities of the instant are done") {
  Simulation sim;
  ThreePhase view{sim};
  int arrived = 0;
  std::vector<int> groups;
  view.add(
      "board", [&] { return arrived > 0; }, [&] { groups.push_back(std::exchange(arrived, 0)); });
  for (const double time : {1, 1, 1, 2}) {
    view.schedule(time, [&] { ++arrived; });
  }
  sim.run();
  CHECK(groups == std::vector{3, 1});
  CHECK(view.tests() == 1 + 2 + 2);

  view.add(
      "endless", [] { return true; }, [] {}, 1);
  view.request_scan();
  CHECK_THROWS_WITH(sim.run(), Contains("activity 'endless' is still possible"));
}

TEST_CASE("current objects move by priority, and blocked ones are tried again after every move") {
  Simulation sim;
  ProcessInteraction view{sim};
  bool is_busy = false;
  std::string log;
  const auto customer = [&](char mark, double delay, int priority) {
    view.create("customer", {.delay = delay, .priority = priority}, [&, mark] {
      view.wait_until([&] { return !is_busy; });
      is_busy = true;
      log += mark;
      view.advance(1);
      is_busy = false;
    });
  };
  customer('c', 0, 1);
  customer('a', 0, 2);
  customer('d', 1, 1);
  customer('b', 1, 3);
  sim.run();
  CHECK(log == "abcd");
  CHECK(sim.now() == 4);

  is_busy = true;
  customer('e', 0, 1);
  CHECK_THROWS_AS(sim.run(), Deadlock);
  is_busy = false;
  view.request_scan();
  sim.run();
  CHECK(log == "abcde");
}

TEST_CASE("every event list carries out random schedules in the same order") {
  const std::uint64_t seed = GENERATE(1, 2, 3);
  const auto order_on = [seed](const std::function<void(Simulation&)>& set_up) {
    Simulation sim{seed};
    if (seed == 3) {
      sim.use_nanoseconds();
    }
    set_up(sim);
    Stream random{sim, "delays"};
    std::vector<int> order;
    std::vector<EventId> events;
    while (events.size() < 3000) {
      // Ties, near and far times, and cancellations, with long gaps in between.
      for (std::int64_t burst = random.uniform_int(1, 60); burst > 0; --burst) {
        const double delay = random.chance(0.4)   ? static_cast<double>(random.uniform_int(0, 5))
                             : random.chance(0.9) ? random.exponential(10)
                                                  : random.exponential(1e5);
        events.push_back(
            sim.schedule(delay, [&order, n = static_cast<int>(events.size())] { order.push_back(n); }));
      }
      sim.cancel(
          events[events.size() - 1 - random.uniform_int(0, std::min<int>(50, std::ssize(events) - 1))]);
      sim.run_for(random.chance(0.1) ? 1e5 : static_cast<double>(random.uniform_int(0, 3)));
    }
    sim.run();
    return order;
  };
  const std::vector<int> expected = order_on([](Simulation&) {});
  LinearList linear;
  CHECK(order_on([&](Simulation& sim) { sim.use_event_list(linear); }) == expected);
  for (const TwoLevelList::Shape shape :
       {TwoLevelList::Shape{2, 1, 1}, {10, 2, 4}, {50, 0.01, 10}, {5, 1e7, 3}}) {
    std::optional<TwoLevelList> list;
    CHECK(order_on([&](Simulation& sim) { sim.use_event_list(list.emplace(sim, shape)); }) == expected);
  }
}

TEST_CASE("work of one tick after another misses no tick, however late the clock stands") {
  constexpr int rounds = 20'000;
  const double period = GENERATE(0.1, 125e-6, 125e-6 / 32);
  const double start = GENERATE(0.0, 86'400.0);
  const bool is_in_nanoseconds = GENERATE(false, true);
  Simulation sim;
  if (is_in_nanoseconds) {
    sim.use_nanoseconds();
  }
  std::vector<double> ends;
  Facility bus{sim, "bus", 1, ClockSynchronous{period}};
  sim.spawn("user", {.delay = start}, [&] {
    for (int i = 0; i < rounds; ++i) {
      bus.use(period);
    }
    ends.push_back(sim.now());
  });
  Storage slot{sim, "slot", 1};
  slot.synchronize(period);
  sim.spawn("holder", {.delay = start}, [&] {
    for (int i = 0; i < rounds; ++i) {
      const auto held = slot.scoped_allocate(1);
      hold(period);
    }
    ends.push_back(sim.now());
  });
  EventRoutine<int> step{sim, "step", [&](int left) {
                           if (left == 0) {
                             ends.push_back(sim.now());
                           } else {
                             step.schedule(period, left - 1);
                           }
                         }};
  step.use_fixed_increment(period);
  step.schedule(start, rounds);
  sim.run();
  REQUIRE(ends.size() == 3);
  for (const double end : ends) {
    CHECK(std::lround((end - start) / period) == rounds);
  }
}
