// What the scheduler and the resources know of a process. Models use Process instead.
#pragma once

#include <array>
#include <cstdint>
#include <string>

#include <telsim/kernel/simulation.hpp>

namespace telsim::detail {

class Scheduler;
struct Fiber;
struct ProcessState;

/// Something that a process can wait for.
class Waitable {
 public:
  /// The process stops waiting without having been woken: a timeout, an interrupt or a cancellation.
  virtual void abandon(ProcessState& process) = 0;
  /// Completes "waits for ...", naming whoever holds it: "facility 'tug', held by tanker#4".
  virtual std::string describe_wait(const ProcessState& process) const = 0;

 protected:
  ~Waitable() = default;
};

/// Runs a process on something other than a fiber of its own, as the CSIM layer does.
class Carrier {
 public:
  /// Called on the run loop's stack. Runs the process until it suspends (false) or ends (true).
  virtual bool resume() = 0;
  /// Called by the process. Makes resume() return, and itself returns within the next resume().
  virtual void suspend() = 0;
  /// The process is over, ended or cancelled, and is not unwound. Frees the carrier.
  virtual void dispose() = 0;

 protected:
  ~Carrier() = default;
};

/// Told when a process ends, for whatever reason.
struct EndWatcher : ListLinks<EndWatcher> {
  virtual void on_end(ProcessState& process) = 0;

 protected:
  ~EndWatcher() = default;
};

/// Its links are for the queue of whatever it waits for. Everything about a wait is kept here or in
/// the resource, never on the process's stack, which a Carrier may move away.
struct ProcessState : ListLinks<ProcessState> {
  enum class Phase : std::uint8_t { unstarted, ready, running, holding, waiting, ended };

  Scheduler* scheduler = nullptr;
  Fiber* fiber = nullptr;
  Carrier* carrier = nullptr;
  Waitable* waits_for = nullptr;
  EventId wake_event;
  TimeKey wakes_at = 0;
  std::uint64_t id = 0;
  std::int32_t priority = 1;
  Phase phase = Phase::ended;
  bool was_woken = false;  ///< Its last wait ended by wake(), even if it was cancelled before it could go on.
  bool is_suspended = false;
  bool wakes_on_activation = false;
  bool is_interrupted = false;
  bool is_cancelled = false;
  bool is_daemon = false;
  std::uint8_t stack_class = 0;

  /// For the resource that it waits at: an amount asked for, an index handed back, a record.
  std::int64_t wait_value = 0;
  void* wait_record = nullptr;

  void (*run_body)(void*) = nullptr;
  void (*destroy_body)(void*) = nullptr;
  alignas(8) std::array<std::byte, 48> body;

  IntrusiveList<EndWatcher> end_watchers;
  Fiber* canceller = nullptr;
  double frozen_delay = 0;  ///< What was left of its hold when it was suspended.
  std::string name;
};

/// "name#id", as messages and traces call a process.
std::string label(const ProcessState& process);

}  // namespace telsim::detail
