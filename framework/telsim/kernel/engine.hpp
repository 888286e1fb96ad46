#pragma once

#include <algorithm>
#include <bit>
#include <cstring>
#include <span>

#include <telsim/kernel/callback_table.hpp>
#include <telsim/kernel/event_entry.hpp>

namespace telsim::detail {

/// What the layers above the kernel may do to a Simulation, and models may not: these trust their callers.
/// With use_nanoseconds(), a key is the time in nanoseconds.
///
/// `simulation` is always a Simulation. Its type is deduced so that simulation.hpp can include this file.
struct Engine {
  static TimeKey now_key(const auto& simulation) { return simulation.now_key_; }
  static double time_of(const auto& simulation, TimeKey key) {
    return simulation.uses_nanoseconds_ ? static_cast<double>(key) / 1e9 : std::bit_cast<double>(key);
  }
  /// The time from now until `key`.
  static double time_until(const auto& simulation, TimeKey key) {
    return simulation.uses_nanoseconds_ ? time_of(simulation, key - simulation.now_key_)
                                        : time_of(simulation, key) - simulation.now_;
  }

  static double longest_delay(const auto& simulation) { return simulation.longest_delay_; }
  static TimeKey key_after(const auto& simulation, double delay) {
    if (!(delay >= 0 && delay <= simulation.longest_delay_)) [[unlikely]] {
      simulation.reject_delay(delay);
    }
    return simulation.uses_nanoseconds_ ? simulation.now_key_ + simulation.to_nanoseconds(delay)
                                        : std::bit_cast<TimeKey>(simulation.now_ + delay);
  }

  template <class Action>
  [[gnu::always_inline]] static EventId schedule_key(auto& simulation, TimeKey key, Action&& action) {
    const EventId event = simulation.callbacks_.add(std::forward<Action>(action));
    simulation.events_.push({key, event.slot, event.generation}, simulation.now_key_);
    return event;
  }

  /// Simulation::run_until, for a key.
  static void run_to(auto& simulation, TimeKey horizon) {
    simulation.run_events(horizon);
    if (!simulation.stopped_) {
      simulation.set_clock(horizon);
    }
  }

  /// Moves the clock to `key` if an event scheduled for it would be the very next, which spares the caller
  /// that event. The caller must have nothing left to do at the present instant.
  static bool try_advance(auto& simulation, TimeKey key) {
    if (key > simulation.limit_ || !simulation.events_.surely_nothing_by(key)) {
      return false;
    }
    simulation.advance(key);
    return true;
  }

  /// If the next event of this run is an `Action`, moves on to it and hands it over instead of calling it.
  /// Otherwise the caller must return to the run loop without scheduling anything.
  template <class Action>
  static bool take_next(auto& simulation, Action& action) {
    const EventEntry* entry = simulation.events_.front(simulation.limit_);
    if (entry == nullptr || simulation.callbacks_[entry->slot].function != &Callback::invoke<Action>) {
      return false;
    }
    std::memcpy(&action, simulation.take(*entry).data.data(), sizeof action);
    return true;
  }

  /// If the next event of this run is plainly an `Action` that is due by `key`, moves on to it, and has
  /// `action` trade places with it: that is take_next and schedule_key in one, and much quicker.
  template <class Action>
  [[gnu::always_inline]] static bool trade_with_next(auto& simulation, TimeKey key, Action& action,
                                                     EventId& event) {
    CallbackTable& callbacks = simulation.callbacks_;
    const EventEntry next = simulation.events_.peek();
    if (next.key > std::min(key, simulation.limit_) ||
        !callbacks.can_trade<Action>({next.slot, next.generation})) {
      return false;
    }
    event = callbacks.trade(next.slot, action);
    simulation.advance(next.key);
    simulation.events_.pop();
    simulation.events_.push({key, event.slot, event.generation}, next.key);
    return true;
  }

  /// For prefetching: shows `visit` each `Action` among the next few events, and returns the time of the
  /// last.
  template <class Action>
  [[gnu::always_inline]] static TimeKey look_ahead(const auto& simulation, const auto& visit) {
    const std::span<const EventEntry> near = simulation.events_.near();
    TimeKey last = simulation.now_key_;
    for (const EventEntry& entry : near.first(std::min<std::size_t>(near.size(), 128))) {
      const Callback& callback = simulation.callbacks_[entry.slot];
      if (simulation.is_pending({entry.slot, entry.generation}) &&
          callback.function == &Callback::invoke<Action>) {
        visit(*std::launder(reinterpret_cast<const Action*>(callback.data.data())));
      }
      last = entry.key;
    }
    return last;
  }
  /// Makes a cancel() that is soon to come quicker.
  [[gnu::always_inline]] static void prefetch_event(const auto& simulation, EventId event) {
    prefetch(&simulation.callbacks_[event.slot]);
  }

  static auto& process_host(auto& simulation) { return simulation.process_host_; }
};

}  // namespace telsim::detail
