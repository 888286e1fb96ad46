#include <telsim/views/process_interaction.hpp>

namespace telsim {

using detail::ProcessState;

ProcessInteraction::ProcessInteraction(Simulation& simulation)
    : Resource{simulation, "process interaction", "view"}, Settler{Phase::conditions} {}

ProcessInteraction::~ProcessInteraction() {
  retire(!current_objects_.empty() || !granted().empty() || advancing_ != 0 || !sources_.empty());
  scheduler().ready_cycle().unmark(*this);
}

void ProcessInteraction::generate(const std::string& name, const std::function<double()>& interarrival,
                                  const std::function<void()>& life, int priority) {
  create_next(sources_.emplace_back(Source{name, interarrival, life, priority}));
}

void ProcessInteraction::create_next(const Source& source) {
  create(source.name, {.delay = source.interarrival(), .priority = source.priority}, [this, &source] {
    create_next(source);
    source.life();
  });
}

void ProcessInteraction::advance(double delay) {
  caller("advance");
  // An object that an interrupt set moving was not picked by a scan, and none would follow.
  request_scan();
  {
    struct Advancing {
      std::int64_t& count;
      ~Advancing() { --count; }
    } const guard{++advancing_};
    hold(delay);
  }
  take_turn({});
}

void ProcessInteraction::wait_until(std::function<bool()> can_move) {
  caller("wait_until");
  if (!can_move()) {
    take_turn(std::move(can_move));
  }
}

void ProcessInteraction::take_turn(std::function<bool()> can_move) {
  ProcessState& self = caller("advance");
  if (free_tests_.empty()) {
    free_tests_.push_back(std::ssize(tests_));
    tests_.emplace_back();
  }
  self.wait_value = free_tests_.back();
  free_tests_.pop_back();
  tests_[self.wait_value] = std::move(can_move);
  current_objects_.push_by_priority(self, now());
  request_scan();
  scheduler().wait(self, *this);
}

void ProcessInteraction::leave_list(const ProcessState& object) {
  tests_[object.wait_value] = nullptr;
  free_tests_.push_back(object.wait_value);
}

bool ProcessInteraction::settle() {
  for (ProcessState* object = current_objects_.front(); object != nullptr; object = object->next) {
    const std::function<bool()>& can_move = tests_[object->wait_value];
    if (!can_move || can_move()) {
      leave_list(current_objects_.serve(*object, now()));
      scheduler().grant(*object, *this);
      // Marked for the next subcycle, by when this object has moved.
      scheduler().ready_cycle().mark(*this);
      return true;
    }
  }
  return false;
}

void ProcessInteraction::abandon(ProcessState& process) {
  current_objects_.abandon(process, now());
  leave_list(process);
  request_scan();
}

std::string ProcessInteraction::describe_wait(const ProcessState& process) const {
  return tests_[process.wait_value] ? "the test that it gave to wait_until" : "its turn to move";
}

}  // namespace telsim
