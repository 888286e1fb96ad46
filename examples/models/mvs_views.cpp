// The same system in each of the four world views.
#include <models/mvs.hpp>
#include <telsim/views/activity_scanning.hpp>
#include <telsim/views/event_scheduling.hpp>
#include <telsim/views/process_interaction.hpp>
#include <telsim/views/three_phase.hpp>

namespace examples::mvs {

void by_event_scheduling(System& system) {
  struct Events {
    void try_to_begin(Unit* unit) {
      if (unit != nullptr && unit->can_begin()) {
        end_of_service.schedule(unit->begin(), unit);
      }
    }

    void on_arrival(User* user) {
      arrival.schedule(user->next_gap(), user);
      system.scheduler.queue.push_back(system.enter());
      try_to_begin(&system.scheduler);
    }

    void on_end_of_service(Unit* unit) {
      try_to_begin(system.move_on(*unit));
      try_to_begin(unit);
    }

    System& system;
    telsim::EventRoutine<User*> arrival{system.sim, "arrival", [this](User* user) { on_arrival(user); }};
    telsim::EventRoutine<Unit*> end_of_service{system.sim, "end of service",
                                               [this](Unit* unit) { on_end_of_service(unit); }};
  } events{system};

  for (User& user : system.users) {
    events.arrival.schedule(user.next_gap(), &user);
  }
  system.sim.run();
}

void by_activity_scanning(System& system) {
  // Assumed: the paper leaves the step open. This is under a tenth of the shortest mean time.
  telsim::ActivityScanning view{system.sim, 10};
  std::deque<double> times;

  for (User& user : system.users) {
    double& arrives_at = times.emplace_back(view.after(user.next_gap()));
    view.add(
        "arrive", [&] { return view.is_due(arrives_at); },
        [&] {
          system.scheduler.queue.push_back(system.enter());
          arrives_at = view.after(user.next_gap());
        });
  }
  for (Unit* unit : system.units) {
    double& ends_at = times.emplace_back();
    view.add(
        "end at " + unit->name, [&, unit] { return unit->is_busy && view.is_due(ends_at); },
        [&, unit] { system.move_on(*unit); });
    view.add(
        "begin at " + unit->name, [unit] { return unit->can_begin(); },
        [&, unit] { ends_at = view.after(unit->begin()); });
  }
  system.sim.run();
}

void by_three_phases(System& system) {
  telsim::ThreePhase view{system.sim};

  const std::function<void(User&)> expect = [&](User& user) {
    view.schedule(user.next_gap(), [&] {
      system.scheduler.queue.push_back(system.enter());
      expect(user);
    });
  };
  for (User& user : system.users) {
    expect(user);
  }
  for (Unit* unit : system.units) {
    view.add(
        "begin at " + unit->name, [unit] { return unit->can_begin(); },
        [&, unit] { view.schedule(unit->begin(), [&, unit] { system.move_on(*unit); }); });
  }
  system.sim.run();
}

void by_process_interaction(System& system) {
  telsim::ProcessInteraction view{system.sim};

  const auto life_of_a_program = [&] {
    const Program program = system.enter();
    for (Unit* unit = &system.scheduler; unit != nullptr; unit = unit->end()) {
      view.wait_until([unit] { return !unit->is_busy; });
      view.advance(unit->begin());
    }
    system.leave(program);
  };
  for (User& user : system.users) {
    view.generate(
        "program", [&] { return user.next_gap(); }, life_of_a_program);
  }
  system.sim.run();
}

}  // namespace examples::mvs
