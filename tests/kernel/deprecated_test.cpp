// The engine's hooks that 0.1 had in Simulation.
#include <catch2/catch.hpp>

#include <telsim/kernel/simulation.hpp>

#pragma GCC diagnostic ignored "-Wdeprecated-declarations"

namespace {

struct Note {
  int* calls;
  void operator()() const { ++*calls; }
};

}  // namespace

TEST_CASE("the deprecated hooks still schedule and run") {
  telsim::Simulation old;
  old.use_nanoseconds();
  int calls = 0;
  Note note{&calls};
  telsim::EventId event = old.schedule_key(old.key_after(2), note);
  old.prefetch_event(event);
  CHECK(old.look_ahead<Note>([](const Note&) {}) == 2'000'000'000);
  // No run is under way, so no event is next.
  CHECK_FALSE(old.try_advance(1));
  CHECK_FALSE(old.take_next(note));
  CHECK_FALSE(old.trade_with_next(old.key_after(3), note, event));

  old.run_to(3'000'000'000);
  CHECK(calls == 1);
  CHECK(old.time_of(old.now_key()) == 3);
  CHECK(old.time_until(5'000'000'000) == 2);
  CHECK(old.longest_delay() == 4e9);
  CHECK(old.process_host() == nullptr);
}

TEST_CASE("the deprecated hooks refuse to run the clock backwards") {
  telsim::Simulation old;
  const telsim::TimeKey past = old.key_after(1);
  old.run_until(2);
  CHECK_THROWS_WITH(old.schedule_key(past, [] {}), Catch::Contains("time 1 has passed"));
  CHECK_THROWS_AS(old.run_to(past), telsim::UsageError);
  CHECK_THROWS_AS(old.try_advance(past), telsim::UsageError);
  CHECK(old.now() == 2);
  CHECK(old.pending_events() == 0);
}
