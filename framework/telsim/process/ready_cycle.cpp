#include <telsim/process/ready_cycle.hpp>

#include <telsim/process/scheduler.hpp>

namespace telsim::detail {

void ReadyCycle::mark(Settler& settler) {
  if (!std::exchange(settler.is_marked_, true)) {
    marked_like(settler).push_back(settler);
    request();
  }
}

void ReadyCycle::unmark(Settler& settler) {
  if (std::exchange(settler.is_marked_, false)) {
    marked_like(settler).remove(settler);
  }
}

void ReadyCycle::await_next(ProcessState& self) {
  next_cycle_.push_back(self);
  request();
  self.scheduler->wait(self, *this);
}

bool ReadyCycle::wait(ProcessState& self, Waitable& waitable, double timeout) {
  Scheduler& scheduler = *self.scheduler;
  scheduler.pass_to(self, scheduler.begin_wait(self, waitable, timeout));
  if (self.waits_for == &waitable && !self.must_throw()) {
    const auto place = expiring_.insert(expiring_.end(), &self);
    request();
    scheduler.pass_to(self, scheduler.begin_wait(self, waitable));
    expiring_.erase(place);
  }
  return scheduler.end_wait(self);
}

void ReadyCycle::request() {
  if (!std::exchange(is_requested_, true)) {
    simulation_.at_end_of_instant([this] { end_subcycle(); });
  }
}

/// Whether it ended any wait.
bool ReadyCycle::expire() {
  bool has_ended_any = false;
  for (ProcessState* process : expiring_) {
    if (process->phase == ProcessState::Phase::waiting) {
      process->scheduler->time_out(*process);
      has_ended_any = true;
    }
  }
  return has_ended_any;
}

void ReadyCycle::end_subcycle() {
  is_requested_ = false;
  bool woke = false;
  for (IntrusiveList<Settler>& phase : marked_) {
    // One that is marked again meanwhile belongs to the next subcycle.
    const Settler* last = phase.back();
    for (Settler* settler = nullptr; settler != last && !phase.empty();) {
      settler = phase.pop_front();
      settler->is_marked_ = false;
      try {
        woke = settler->settle() || woke;
      } catch (...) {
        // One faulty predicate must not leave the others unsettled.
        simulation_.fail(std::current_exception());
      }
    }
  }
  if (next_cycle_.empty() && expiring_.empty()) {
    return;
  }
  if (woke || is_requested_ || expire()) {
    request();
    return;
  }
  while (ProcessState* process = next_cycle_.pop_front()) {
    process->scheduler->wake(*process);
  }
}

}  // namespace telsim::detail
