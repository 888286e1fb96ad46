#pragma once

#include <bit>
#include <cstdint>
#include <cstring>
#include <exception>
#include <functional>
#include <limits>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include <telsim/kernel/callback_table.hpp>
#include <telsim/kernel/component.hpp>
#include <telsim/kernel/error.hpp>
#include <telsim/kernel/event_list.hpp>
#include <telsim/kernel/time.hpp>

namespace telsim {

class Process;
struct SpawnOptions;

namespace detail {

/// What the kernel needs of the process layer above it.
class ProcessHost {
 public:
  virtual ~ProcessHost() = default;
  /// No event is left. Throws if that is a deadlock.
  virtual void on_idle() = 0;
  /// Unwinds every process.
  virtual void end_all() = 0;
};

}  // namespace detail

/// A clock and its pending events. Simulations share nothing, so that many can run side by side.
/// Events that are due at one instant happen in the order in which they were scheduled.
class Simulation {
 public:
  explicit Simulation(std::uint64_t seed = 1, std::uint64_t replication = 0);
  Simulation(const Simulation&) = delete;
  Simulation& operator=(const Simulation&) = delete;
  ~Simulation();

  double now() const { return now_; }
  std::uint64_t seed() const { return seed_; }
  std::uint64_t replication() const { return replication_; }

  /// Calls `action` after `delay`. One that is trivially copyable and at most 16 bytes takes no allocation.
  template <class Action>
  EventId schedule(double delay, Action&& action) {
    return schedule_key(key_after(delay), std::forward<Action>(action));
  }

  template <class Action>
  EventId schedule_at(double time, Action&& action) {
    return schedule_key(key_at(time), std::forward<Action>(action));
  }

  /// Calls `action` when nothing else is due at this instant, before the clock moves on.
  void at_end_of_instant(std::function<void()> action);

  /// False if the event has already happened or been cancelled.
  bool cancel(EventId event) {
    if (!callbacks_.holds(event)) {
      return false;
    }
    callbacks_.discard(event.slot);
    events_.note_cancelled();
    return true;
  }

  bool is_pending(EventId event) const { return callbacks_.holds(event); }
  std::size_t pending_events() const { return callbacks_.size(); }
  std::uint64_t events_executed() const { return executed_; }

  /// Starts `body` as a process, after those that are due now. Defined in <telsim/process/process.hpp>.
  template <class Body>
  Process spawn(std::string_view name, Body&& body);
  template <class Body>
  Process spawn(std::string_view name, const SpawnOptions& options, Body&& body);

  /// Runs until nothing is left to do, or until stop().
  void run();
  /// Runs everything that is due up to and at `time`, and leaves the clock there unless stopped.
  void run_until(double time) { run_to(key_at(time)); }
  void run_for(double duration) { run_to(key_after(duration)); }
  /// Makes the run return when the present event is done. It can be continued.
  void stop();
  bool is_running() const { return running_; }
  /// Whether the last run ended by stop().
  bool was_stopped() const { return stopped_; }

  /// Ends the run with `error`, or the next one if none is under way. For places that cannot throw.
  void fail(std::exception_ptr error);

  /// Unwinds every process now. The destructor does so too, but after later variables are gone.
  void end_processes();

  /// Ends the warm-up: every component forgets what it has observed.
  void reset_statistics();
  double statistics_since() const { return statistics_since_; }
  const detail::IntrusiveList<Component>& components() const { return components_; }

  /// Keeps pending events in `list` from now on. It must outlive every run.
  void use_event_list(AlternativeEventList& list);

  /// From now on the unit of time is the second, and every delay is rounded to whole nanoseconds and
  /// added exactly, so that 0.1 and then 0.2 ties with 0.3. An exchange turns this on.
  void use_nanoseconds();
  bool uses_nanoseconds() const { return uses_nanoseconds_; }

  // For the layers that are built on the kernel. With use_nanoseconds(), a key is the time in nanoseconds.

  TimeKey now_key() const { return now_key_; }
  double time_of(TimeKey key) const {
    return uses_nanoseconds_ ? static_cast<double>(key) / 1e9 : std::bit_cast<double>(key);
  }
  /// The time from now until `key`.
  double time_until(TimeKey key) const {
    return uses_nanoseconds_ ? time_of(key - now_key_) : time_of(key) - now_;
  }

  double longest_delay() const { return longest_delay_; }
  TimeKey key_after(double delay) const {
    if (!(delay >= 0 && delay <= longest_delay_)) [[unlikely]] {
      reject_delay(delay);
    }
    return uses_nanoseconds_ ? now_key_ + to_nanoseconds(delay) : std::bit_cast<TimeKey>(now_ + delay);
  }

  /// `key` must not be before now_key().
  template <class Action>
  [[gnu::always_inline]] EventId schedule_key(TimeKey key, Action&& action) {
    const EventId event = callbacks_.add(std::forward<Action>(action));
    events_.push({key, event.slot, event.generation}, now_key_);
    return event;
  }

  void run_to(TimeKey horizon);

  /// Moves the clock to `key` if an event scheduled for it would be the very next, which spares the caller
  /// that event. The caller must have nothing left to do at the present instant.
  bool try_advance(TimeKey key) {
    if (key > limit_ || !events_.surely_nothing_by(key)) {
      return false;
    }
    advance(key);
    return true;
  }

  /// If the next event of this run is an `Action`, moves on to it and hands it over instead of calling it.
  /// Otherwise the caller must return to the run loop without scheduling anything.
  template <class Action>
  bool take_next(Action& action) {
    const EventEntry* entry = events_.front(limit_);
    if (entry == nullptr || callbacks_[entry->slot].function != &detail::Callback::invoke<Action>) {
      return false;
    }
    std::memcpy(&action, take(*entry).data.data(), sizeof action);
    return true;
  }

  /// If the next event of this run is plainly an `Action` that is due by `key`, moves on to it, and has
  /// `action` trade places with it: that is take_next and schedule_key in one, and much quicker.
  template <class Action>
  [[gnu::always_inline]] bool trade_with_next(TimeKey key, Action& action, EventId& event) {
    const EventEntry next = events_.peek();
    if (next.key > std::min(key, limit_) || !callbacks_.can_trade<Action>({next.slot, next.generation})) {
      return false;
    }
    event = callbacks_.trade(next.slot, action);
    advance(next.key);
    events_.pop();
    events_.push({key, event.slot, event.generation}, next.key);
    return true;
  }

  /// For prefetching: shows `visit` each `Action` among the next few events, and returns the time of the
  /// last.
  template <class Action, class Visitor>
  [[gnu::always_inline]] TimeKey look_ahead(const Visitor& visit) const {
    const std::span<const EventEntry> near = events_.near();
    TimeKey last = now_key_;
    for (const EventEntry& entry : near.first(std::min<std::size_t>(near.size(), 128))) {
      const detail::Callback& callback = callbacks_[entry.slot];
      if (is_pending({entry.slot, entry.generation}) &&
          callback.function == &detail::Callback::invoke<Action>) {
        visit(*std::launder(reinterpret_cast<const Action*>(callback.data.data())));
      }
      last = entry.key;
    }
    return last;
  }
  /// Makes a cancel() that is soon to come quicker.
  [[gnu::always_inline]] void prefetch_event(EventId event) const {
    detail::prefetch(&callbacks_[event.slot]);
  }

  std::unique_ptr<detail::ProcessHost>& process_host() { return process_host_; }

 private:
  friend class Component;

  static TimeKey to_nanoseconds(double seconds) {
    // NOLINTNEXTLINE(bugprone-incorrect-roundings): never negative, and llround is a library call
    return static_cast<TimeKey>(seconds * 1e9 + 0.5);
  }

  void advance(TimeKey key) {
    now_key_ = key;
    now_ = time_of(key);
    ++executed_;
  }

  detail::Callback& take(const EventEntry& entry) {
    advance(entry.key);
    events_.pop();
    return callbacks_.take(entry.slot);
  }

  TimeKey key_at(double time) const;
  [[noreturn]] void reject_delay(double delay) const;
  void run_events(TimeKey horizon);

  double now_ = 0;
  TimeKey now_key_ = 0;
  // No event past it is taken. Lowering it is how a run is stopped at no cost per event.
  TimeKey limit_ = -1;
  double longest_delay_ = std::numeric_limits<double>::max();
  bool uses_nanoseconds_ = false;
  bool running_ = false;
  bool stopped_ = false;
  std::uint64_t executed_ = 0;
  detail::CallbackTable callbacks_;
  detail::EventList events_{callbacks_};
  std::vector<std::function<void()>> end_of_instant_;
  std::vector<std::function<void()>> ending_instant_;
  std::exception_ptr failure_;
  std::uint64_t seed_;
  std::uint64_t replication_;
  double statistics_since_ = 0;
  detail::IntrusiveList<Component> components_;
  std::unique_ptr<detail::ProcessHost> process_host_;
};

}  // namespace telsim
