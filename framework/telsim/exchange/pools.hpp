#pragma once

#include <telsim/exchange/part.hpp>

namespace telsim::detail {

struct Pool {
  std::int64_t free() const { return std::max<std::int64_t>(size - down.value() - busy.value(), 0); }

  std::int64_t size = 0;
  int party = 0;
  IntrusiveList<Job> queue;
  Level busy;
  Level waiting;
  Level down;               ///< Devices out of service. One that is held goes out when it is released.
  std::int64_t failed = 0;  ///< As `down`, but overlapping failures may add up to more than the size.
  std::int64_t failed_for_good = 0;
  std::uint64_t seizures = 0;
  std::uint64_t refusals = 0;
  std::uint64_t grants = 0;
  double total_wait = 0;  ///< In nanoseconds.
};

/// Seizing and releasing devices.
class Pools : RuntimePart {
 public:
  explicit Pools(Runtime& runtime);

  Pool& operator[](std::size_t index) { return pools_[index]; }
  const Pool& operator[](std::size_t index) const { return pools_[index]; }
  const std::vector<Pool>& all() const { return pools_; }

  /// Tries to take a device. If there is none and `awaited` is given, that message joins the queue.
  bool seize(int index, Call& call, const Unit& unit, Message* awaited);
  /// False if the call neither holds nor awaits one. A signal to the next in the queue goes to `outbox`.
  bool release(int index, Call& call, const Unit& unit, IntrusiveList<Job>& outbox);
  /// Gives the free devices to those that queue, and sends them their signals.
  void serve_queue(int index);
  void take_back_all(Call& call);
  /// Unlinks and frees a holding, and returns its pool.
  int free(Holding*& link);
  void trace_pool(TraceEvent::Kind kind, int pool, const Call& call, const Unit& unit) const;
  void reset_statistics();

  void clear();
  void transfer(Snapshot& snapshot);
  /// If the message is a grant, its holding is transferred with it.
  void transfer_grant(Snapshot& snapshot, Message& message);

 private:
  void add_holding(Call& call, int index, Message* grant, bool is_held);
  void grant_waiting(int index, IntrusiveList<Job>& outbox);

  std::vector<Pool> pools_;
  RecordPool holdings_{sizeof(Holding)};
  // Only so that transfer need not allocate them:
  std::vector<int> held_;
  std::vector<Message*> queued_;
};

}  // namespace telsim::detail
