#include <telsim/process/process.hpp>

#include <fmt/format.h>

#include <telsim/process/wait.hpp>

namespace telsim {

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
  const Awaited end{*this};
  return detail::await("join", {&end, 1}, detail::Until::any, timeout).has_value();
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
