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

void ReadyCycle::request() {
  if (!std::exchange(is_requested_, true)) {
    simulation_.at_end_of_instant([this] { end_subcycle(); });
  }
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
  if (next_cycle_.empty()) {
    return;
  }
  if (woke || is_requested_) {
    request();
    return;
  }
  while (ProcessState* process = next_cycle_.pop_front()) {
    process->scheduler->wake(*process);
  }
}

}  // namespace telsim::detail
