#pragma once

#include <telsim/views/activities.hpp>

namespace telsim {

/// Tocher's three-phase view. A: the clock moves to the next bound activity. B: all that are due then happen.
/// C: the conditional activities, given to add(), are scanned. It must outlive every run.
class ThreePhase : public detail::Activities {
 public:
  /// There is a C phase at the start, too.
  explicit ThreePhase(Simulation& simulation) : Activities{simulation} { request_scan(); }

  /// A B activity: one that is bound to happen after `delay`. The result is for Simulation::cancel.
  template <class Actions>
  EventId schedule(double delay, Actions actions) {
    return simulation().schedule(delay, [this, actions = std::move(actions)]() mutable {
      request_scan();
      actions();
    });
  }

  /// Asks for a C phase at this instant, after a change that no B activity made.
  void request_scan() {
    if (!std::exchange(is_scan_requested_, true)) {
      simulation().at_end_of_instant([this] {
        is_scan_requested_ = false;
        if (!scan()) {
          request_scan();
        }
      });
    }
  }

 private:
  bool is_scan_requested_ = false;
};

}  // namespace telsim
