#include <telsim/kernel/simulation.hpp>

#include <algorithm>

#include <fmt/format.h>

namespace telsim {
namespace {

constexpr TimeKey never = std::numeric_limits<TimeKey>::max();

// About 126 years. A clock below it plus a delay below it fits a key.
constexpr double nanosecond_range = 4e9;

}  // namespace

Simulation::Simulation(std::uint64_t seed, std::uint64_t replication)
    : seed_{seed}, replication_{replication} {}

Simulation::~Simulation() {
  end_processes();
}

void Simulation::end_processes() {
  if (process_host_) {
    process_host_->end_all();
  }
}

TimeKey Simulation::key_at(double time) const {
  if (!(time >= 0 && time <= longest_delay_)) {
    throw UsageError{fmt::format("at time {}: {} is not a time on the clock, which runs from 0 to {:g}", now_,
                                 time, longest_delay_)};
  }
  return unless_past(uses_nanoseconds_ ? to_nanoseconds(time) : std::bit_cast<TimeKey>(time + 0.0));
}

TimeKey Simulation::unless_past(TimeKey key) const {
  if (key < now_key_) {
    throw UsageError{fmt::format("at time {}: time {} has passed; give a time from now on", now_,
                                 Engine::time_of(*this, key))};
  }
  return key;
}

void Simulation::reject_delay(double delay) const {
  throw UsageError{fmt::format("at time {}: a delay of {} cannot be; give one from 0 to {:g}", now_, delay,
                               longest_delay_)};
}

void Simulation::at_end_of_instant(std::function<void()> action) {
  end_of_instant_.push_back(std::move(action));
  limit_ = std::min(limit_, now_key_);
}

void Simulation::stop() {
  stopped_ = true;
  limit_ = -1;
}

void Simulation::fail(std::exception_ptr error) {
  if (!failure_) {
    failure_ = std::move(error);
  }
  stop();
}

void Simulation::run() {
  run_events(uses_nanoseconds_ ? to_nanoseconds(nanosecond_range) : never);
  if (!stopped_ && pending_events() != 0) {
    throw UsageError{"the clock has run for 126 years, which is its range in nanoseconds; use run_until"};
  }
}

void Simulation::run_events(TimeKey horizon) {
  if (running_) {
    throw UsageError{fmt::format("at time {}: run was called inside a run; a process waits with hold", now_)};
  }
  struct Running {
    Simulation& simulation;
    ~Running() {
      simulation.running_ = false;
      simulation.limit_ = -1;
    }
  } const guard{*this};
  running_ = true;
  stopped_ = static_cast<bool>(failure_);

  while (!stopped_) {
    limit_ = end_of_instant_.empty() ? horizon : now_key_;
    while (const EventEntry* entry = events_.front(limit_)) {
      take (*entry)();
    }
    if (stopped_ || end_of_instant_.empty()) {
      break;
    }
    // Two vectors take turns, so that neither is allocated anew.
    ending_instant_.clear();
    ending_instant_.swap(end_of_instant_);
    for (const auto& action : ending_instant_) {
      action();
    }
  }

  if (failure_) {
    std::rethrow_exception(std::exchange(failure_, nullptr));
  }
  if (!stopped_ && pending_events() == 0 && process_host_) {
    // Dropping the cancelled entries rewinds the list, in case this throws and the clock stays behind.
    events_.take_all();
    process_host_->on_idle();
  }
}

void Simulation::reset_statistics() {
  statistics_since_ = now_;
  for (Component& component : components_) {
    component.reset_statistics();
  }
}

void Simulation::use_event_list(AlternativeEventList& list) {
  const std::vector<EventEntry> pending = events_.take_all();
  events_.use(list);
  for (const EventEntry& entry : pending) {
    events_.push(entry, now_key_);
  }
}

void Simulation::use_nanoseconds() {
  if (uses_nanoseconds_) {
    return;
  }
  if (executed_ != 0 || now_ != 0) {
    throw UsageError{"the clock cannot change to nanoseconds once it has run; add the exchange before run"};
  }
  uses_nanoseconds_ = true;
  longest_delay_ = nanosecond_range;
  for (EventEntry entry : events_.take_all()) {
    entry.key = key_at(std::bit_cast<double>(entry.key));
    events_.push(entry, now_key_);
  }
}

}  // namespace telsim
