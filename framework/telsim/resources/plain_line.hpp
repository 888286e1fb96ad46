#pragma once

#include <bit>
#include <cassert>

#include <telsim/resources/wait_queue.hpp>
#include <telsim/stats/level.hpp>

namespace telsim::detail {

/// Processes that `use` one server in turn, kept in their own states. That is all that most facilities
/// ever see, and it touches a third of the memory that visits at a station do.
class PlainLine {
 public:
  bool empty() const { return user_ == nullptr; }
  ProcessState* user() const { return user_; }
  bool has_user_waited() const { return has_user_waited_; }
  double turn_began() const { return turn_began_; }
  static double demand_of(const ProcessState& process) { return std::bit_cast<double>(process.wait_value); }

  /// Where it counts those that wait and the one that is served.
  void count_in(Level& waiting, Level& busy) {
    waiting_ = &waiting;
    busy_ = &busy;
  }

  /// Whether it is served at once.
  bool join(ProcessState& process, double demand, double now) {
    process.wait_value = std::bit_cast<std::int64_t>(demand);
    process.waits_since = now;
    process.queue_priority = process.priority;
    if (empty()) {
      busy_->change(now, +1);
      serve(process, now, false);
      return true;
    }
    waiting_->change(now, +1);
    queue_.insert_after(last_not_below(queue_, process.priority), process);
    return false;
  }

  /// Ends the user's turn, and returns the next user, if any.
  ProcessState* pass_on(double now) {
    assert(!empty());
    user_ = queue_.pop_front();
    busy_->change(now, empty() ? -1 : 0);
    if (!empty()) {
      waiting_->change(now, -1);
      serve(*user_, now, true);
    }
    return user_;
  }

  /// Empties the line through `visit`, the user first, and counts nothing.
  template <class Visitor>
  void drain(Visitor visit) {
    for (ProcessState* process = std::exchange(user_, nullptr); process != nullptr;
         process = queue_.pop_front()) {
      visit(*process);
    }
  }

 private:
  void serve(ProcessState& process, double now, bool has_waited) {
    user_ = &process;
    turn_began_ = now;
    has_user_waited_ = has_waited;
  }

  ProcessState* user_ = nullptr;
  IntrusiveList<ProcessState> queue_;
  double turn_began_ = 0;
  Level* waiting_ = nullptr;
  Level* busy_ = nullptr;
  bool has_user_waited_ = false;
};

}  // namespace telsim::detail
