// The pooled records of which a run may have millions. None has a stack, and none needs destroying.
#pragma once

#include <telsim/model/block.hpp>
#include <telsim/resources/station.hpp>

namespace telsim::detail {

struct Message;
struct Node;
struct Processor;
struct Unit;

/// A block's state for one call, or for all. Its variables and then its timers follow it in memory.
struct alignas(8) Instance {
  std::uint16_t state = 0;
  bool is_busy = false;
  std::uint32_t backlog = 0;  ///< Index of its Backlog; 0 while it has none.

  double* variables() { return reinterpret_cast<double*>(this + 1); }
};

/// A call's part in one node. The start times of the node's measures, and its instances, follow it.
struct Leg {
  static constexpr Nanoseconds not_started = -1;
  static constexpr Nanoseconds measured = -2;

  Leg* next;
  Node* node;

  Nanoseconds* measure_starts() { return reinterpret_cast<Nanoseconds*>(this + 1); }
  Instance& instance_at(std::size_t offset) {
    return *reinterpret_cast<Instance*>(reinterpret_cast<std::byte*>(this) + offset);
  }
  Message* timer_at(std::size_t offset) { return *reinterpret_cast<Message**>(&instance_at(offset)); }
};

/// A device that a call holds, or its place in the queue for one.
struct Holding {
  Holding* next;
  Message* awaited;  ///< The signal that will come with the device; null once it is held.
  int pool;
};

/// A passive record, carried by messages and never in the event list.
/// Its leg in the first node follows it in memory, and after that its variables.
struct Call {
  std::uint64_t id = 0;  ///< 0 until it has started.
  Nanoseconds started_at = 0;
  Nanoseconds cp_time = 0;
  Holding* holdings = nullptr;
  const Unit* last_unit = nullptr;
  std::int32_t last_signal = none;
  std::uint32_t under_way = 0;  ///< Messages, timers and places in queues. The call ends when there are none.
  std::int32_t outcome = none;
  std::int32_t source = none;  ///< The finite source that idles again when it ends.

  Leg& first_leg() { return *reinterpret_cast<Leg*>(this + 1); }
};

/// Eklundh's five messages are the stages of one record, so that none is copied: a signal, timeout or
/// RP answer becomes a CP job when it is queued and a CP answer when finish() is called, and an RP job
/// turns into its answer. The signal's fields follow it in memory.
struct Message final : Job {
  enum class Kind : std::uint8_t { signal, timeout, rp_answer, rp_job, continuous };
  enum class Where : std::uint8_t { outbox, delayed, on_link, arrived, saved, pool_queue, directed };

  Message() : delay{0} {}

  double start() override;
  TimeKey start_until(const Simulation& simulation) override;
  void finish() override;
  double interrupt(double left) override;
  void resume(double left) override;

  double* fields() { return reinterpret_cast<double*>(this + 1); }

  Call* call = nullptr;
  Unit* unit = nullptr;  ///< The block that it is for.
  union {
    Instance* instance = nullptr;  // Known once it has arrived, and for a timeout from the start.
    Processor* regional;           // Of an RP job.
  };
  Message* next_in_backlog = nullptr;
  union {
    Nanoseconds delay;    // outbox: how long it waits before it leaves
    EventId event;        // delayed
    Nanoseconds since;    // on_link, pool_queue
    Nanoseconds service;  // arrived, once it has started
  };
  std::int32_t signal = none;
  std::int32_t sender = none;  ///< A party of the receiving node's design.
  std::int32_t sender_element = 0;
  std::int32_t origin = 0;   ///< Whom a trace shows as the sender: an index into Runtime::party_names.
  std::int32_t via = none;   ///< Twice the link plus the direction, if it goes over one.
  std::int32_t rule = none;  ///< Of an RP job, its name instead.
  std::uint32_t serial = 0;  ///< Only while tracing.
  std::int16_t timer = none;
  Kind kind : 4 = Kind::signal;
  bool is_in_line : 1 = false;  ///< In its instance's Backlog::line.
  bool is_delayed : 1 = false;
  Where where = Where::outbox;
};
static_assert(sizeof(Message) <= 128, "a message should fit in two cache lines");

/// Messages in order, linked by next_in_backlog.
class MessageQueue {
 public:
  bool empty() const { return front_ == nullptr; }
  Message* front() const { return front_; }

  void push_back(Message& message) {
    message.next_in_backlog = nullptr;
    (empty() ? front_ : back_->next_in_backlog) = &message;
    back_ = &message;
  }

  void push_front(Message& message) {
    back_ = empty() ? &message : back_;
    message.next_in_backlog = std::exchange(front_, &message);
  }

  void remove(Message& message) {
    Message* before = nullptr;
    for (Message* other = front_; other != &message; other = other->next_in_backlog) {
      before = other;
    }
    (before != nullptr ? before->next_in_backlog : front_) = message.next_in_backlog;
    back_ = back_ == &message ? before : back_;
  }

  /// Moves all of `earlier` in ahead of these.
  void prepend(MessageQueue& earlier) {
    if (!earlier.empty()) {
      back_ = empty() ? earlier.back_ : back_;
      earlier.back_->next_in_backlog = std::exchange(front_, earlier.front_);
      earlier = {};
    }
  }

 private:
  Message* front_ = nullptr;
  Message* back_ = nullptr;
};

/// The signals that an instance cannot take yet. Most instances never have any.
struct Backlog {
  /// Those that found it busy, and saved ones on offer again. They go first, and in this order.
  MessageQueue line;
  MessageQueue saved;
  // Kept only by blocks with priority inputs or continuous signals:
  std::size_t waiting = 0;
  std::vector<Message*> priority_candidates;

  bool is_idle() const { return line.empty() && saved.empty() && waiting == 0; }
};

}  // namespace telsim::detail
