#include <telsim/process/process_class.hpp>

#include <fmt/format.h>

namespace telsim {

ProcessClass::ProcessClass(Simulation& simulation, std::string name)
    : Component{simulation, std::move(name)}, id_{detail::Scheduler::of(simulation).new_class_id()} {}

ProcessClass::~ProcessClass() {
  for (Member& member : members_) {
    if (member.process != nullptr) {
      member.process->end_watchers.remove(member);
      member.process->membership = nullptr;
    }
  }
}

void ProcessClass::enroll(const Process& process) {
  detail::ProcessState* state = state_of(process);
  if (state == nullptr || &state->scheduler->simulation() != &simulation()) {
    throw UsageError{fmt::format("class '{}' can enroll only a live process of its own Simulation", name())};
  }
  if (auto* earlier = static_cast<Member*>(state->membership)) {
    if (earlier->owner == this) {
      return;
    }
    state->end_watchers.remove(*earlier);
    earlier->owner->dismiss(*earlier);
  }
  if (spare_members_.empty()) {
    spare_members_.push_back(&members_.emplace_back());
  }
  Member& member = *spare_members_.back();
  spare_members_.pop_back();
  static_cast<detail::Membership&>(member) = {.class_id = id_};
  member.owner = this;
  member.process = state;
  member.since = simulation().now();
  state->membership = &member;
  state->end_watchers.push_back(member);
  ++enrolled_;
}

void ProcessClass::dismiss(Member& member) {
  // A life that the end of the model cuts short says nothing about the model.
  if (!member.process->scheduler->is_ending_all()) {
    const double life = simulation().now() - member.since;
    lifetime_.record(life);
    holds_.record(static_cast<double>(member.holds));
    hold_time_.record(member.hold_time);
    wait_time_.record(std::max(0.0, life - member.hold_time));
  }
  std::exchange(member.process, nullptr)->membership = nullptr;
  spare_members_.push_back(&member);
}

void ProcessClass::reset_statistics() {
  enrolled_ = 0;
  lifetime_ = holds_ = hold_time_ = wait_time_ = {};
}

}  // namespace telsim
