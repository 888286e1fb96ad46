#include <telsim/process/process.hpp>

#include <fmt/core.h>

namespace telsim {
namespace {

/// One process waiting for another's end.
class Join final : public detail::Waitable, public detail::EndWatcher {
 public:
  Join(detail::ProcessState& waiter, detail::ProcessState& target) : waiter_{waiter}, target_{target} {
    target.end_watchers.push_back(*this);
  }
  void on_end(detail::ProcessState& /*process*/) override { waiter_.scheduler->wake(waiter_); }
  void abandon(detail::ProcessState& /*process*/) override { target_.end_watchers.remove(*this); }
  std::string describe_wait(const detail::ProcessState& /*process*/) const override {
    return "the end of " + detail::label(target_);
  }

 private:
  detail::ProcessState& waiter_;
  detail::ProcessState& target_;
};

}  // namespace

detail::ProcessState& Process::living(const char* operation) const {
  if (!is_alive()) {
    throw UsageError{fmt::format("{} of process #{}, which has ended; ask is_alive() first", operation, id_)};
  }
  return *state_;
}

const std::string& Process::name() const {
  return living("name").name;
}

int Process::priority() const {
  return living("priority").priority;
}

void Process::set_priority(int priority) const {
  living("set_priority").priority = priority;
}

void Process::join() const {
  timed_join(detail::Scheduler::forever);
}

bool Process::timed_join(double timeout) const {
  detail::ProcessState& self = detail::require_process("join");
  if (!is_alive()) {
    return true;
  }
  if (state_ == &self || state_->scheduler != self.scheduler) {
    throw UsageError{
        fmt::format("process {} can join only another process of its own Simulation", label(self))};
  }
  // On the heap, since a process's stack may be moved away while it waits.
  const auto join = std::make_unique<Join>(self, *state_);
  return self.scheduler->wait(self, *join, timeout);
}

void Process::cancel() const {
  if (is_alive()) {
    state_->scheduler->cancel(*state_);
  }
}

void Process::interrupt(std::string cause) const {
  if (is_alive()) {
    state_->scheduler->interrupt(*state_, std::move(cause));
  }
}

void Process::suspend() const {
  if (is_alive()) {
    state_->scheduler->suspend(*state_);
  }
}

void Process::activate() const {
  if (is_alive()) {
    state_->scheduler->activate(*state_);
  }
}

}  // namespace telsim
