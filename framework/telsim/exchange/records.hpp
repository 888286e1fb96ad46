// The pooled records of which a run may have millions. None has a stack, and none needs destroying.
#pragma once

#include <cassert>

#include <telsim/exchange/trace.hpp>
#include <telsim/model/block.hpp>
#include <telsim/resources/station.hpp>

namespace telsim::detail {

struct Call;
struct Holding;
struct Message;
struct Node;
struct Processor;
struct Unit;

/// A block's state for one call, or for all. Its variables and then its timers follow it in memory, and in a
/// block with individuals then its own number.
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

/// What a Holding needs while it queues, while its signal is on its way, and while it can be preempted.
struct Claim : ListLinks<Claim> {
  enum class Stage : std::uint8_t {
    queued,
    held,
    preempted,  ///< It holds nothing, and the signal that says so is on its way.
    learning,   ///< That signal's job has started. The Claim lasts until its actions run.
  };

  Holding* holding;
  Call* call;
  Unit* unit;  ///< The instance that has seized.
  int individual;
  Stage stage;
  double priority;
  std::int64_t leave;
  Message* notice;  ///< The signal of its grant or its preemption, until its block has taken it up.
};

/// The devices that one seizure has taken for a call, or its place in the queue for them.
struct Holding {
  bool is_held() const { return claim == nullptr || claim->stage == Claim::Stage::held; }
  Message* notice() const { return claim != nullptr ? claim->notice : nullptr; }
  /// The signal that will come with the devices; null unless it queues.
  Message* awaited() const {
    return claim != nullptr && claim->stage == Claim::Stage::queued ? claim->notice : nullptr;
  }

  Holding* next;  ///< An earlier one of its call.
  Claim* claim;
  int group;  ///< The pool, or the element of an array of them.
  std::int32_t devices;
};

/// A passive record, carried by messages and never in the event list.
/// Its leg in the first node follows it in memory, after that its variables, and in a model with individuals
/// the number of the one that its last signal reached.
struct Call {
  std::uint64_t id = 0;  ///< 0 until it has started.
  Nanoseconds started_at = 0;
  Nanoseconds cp_time = 0;
  Holding* holdings = nullptr;
  Unit* last_unit = nullptr;
  std::int32_t last_signal = none;
  std::uint32_t under_way = 0;  ///< Messages, timers and places in queues. The call ends when there are none.
  std::int32_t outcome = none;
  std::int32_t member = none;  ///< Of all finite populations: the one that idles again when it ends.

  Leg& first_leg() { return *reinterpret_cast<Leg*>(this + 1); }
};

/// Eklundh's five messages are the stages of one record, so that none is copied: a signal, timeout or
/// RP answer becomes a CP job when it is queued and a CP answer when finish() is called, and an RP job
/// turns into its answer. The signal's fields follow it in memory, and in a model with individuals
/// the number of the one that it is for.
struct Message final : Job {
  enum class Kind : std::uint8_t { signal, timeout, rp_answer, rp_job, continuous };
  enum class Where : std::uint8_t {
    outbox,
    withdrawn,  ///< Still in an outbox, but it will not leave.
    delayed,
    on_link,
    arrived,
    saved,
    pool_queue,
    directed,
  };

  Message() : delay{0} {}

  double start() override;
  TimeKey start_until(const Simulation& simulation) override;
  void finish() override;
  double interrupt(double left) override;
  void resume(double left) override;

  double* fields() { return reinterpret_cast<double*>(this + 1); }
  const double* fields() const { return reinterpret_cast<const double*>(this + 1); }
  /// A timeout, a grant or a preemption: its timer or Claim points to it, so that `stop` or `release` can
  /// withdraw it.
  bool is_revocable() const { return timer != none || is_grant; }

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
    std::uint64_t rank;   // saved, and on offer again: lower is older
  };
  std::int32_t signal = none;
  std::int32_t sender = none;  ///< A party of the receiving node's design.
  std::int32_t sender_element = 0;
  std::int32_t origin = 0;   ///< Whom a trace shows as the sender: see Tracer::name_of_party.
  std::int32_t via = none;   ///< Twice the link plus the direction, if it goes over one.
  std::int32_t rule = none;  ///< Of an RP job, its name instead.
  std::uint32_t serial = 0;  ///< Only while tracing.
  std::int16_t timer = none;
  Kind kind : 4 = Kind::signal;
  bool is_in_line : 1 = false;  ///< In its instance's Backlog::line.
  bool is_delayed : 1 = false;
  bool is_grant : 1 = false;
  bool was_saved : 1 = false;
  Where where = Where::outbox;
};
static_assert(sizeof(Message) <= 128, "a message should fit in two cache lines");

inline TraceEvent::Kind arrival_of(Message::Kind kind) {
  return kind == Message::Kind::timeout     ? TraceEvent::Kind::timeout
         : kind == Message::Kind::rp_answer ? TraceEvent::Kind::rp_answer
                                            : TraceEvent::Kind::signal;
}

}  // namespace telsim::detail
