#pragma once

#include <telsim/exchange/part.hpp>
#include <telsim/exchange/ranked_list.hpp>

namespace telsim::detail {

/// A pool, or a whole array of them. Its statistics are of the whole.
struct Pool {
  const PoolModel& model;
  int index;
  int first_group;
  int party;
  bool ranks_holders;  ///< Someone may preempt them.
  bool may_shrink;
  bool has_changed_size = false;
  Nanoseconds next_shift = no_limit;
  std::int64_t failed = 0;  ///< In each element. Overlapping failures may add up to more than the size.
  std::int64_t failed_for_good = 0;
  std::int64_t held = 0;  ///< Seizures, however many devices each has.

  Level busy;
  Level waiting;
  Level size;
  Level surplus;  ///< Devices that are held beyond the size, and go when they are released.
  Level down;     ///< Devices out of service. One that is held goes out when it is released.
  std::uint64_t seizures = 0;
  std::uint64_t refusals = 0;
  std::uint64_t grants = 0;
  std::uint64_t preempted = 0;
  double total_wait = 0;  ///< In nanoseconds.
};

/// Devices that are alike: a pool, or one element of an array of them.
struct DeviceGroup {
  struct Claims {
    RankedList<Claim> queue;
    RankedList<Claim> holders;  ///< Only if they may be preempted.
  };

  /// Below 0 while more are held than work.
  std::int64_t spare() const { return size - std::min(pool->failed, size) - busy; }
  std::int64_t free() const { return std::max<std::int64_t>(spare(), 0); }
  std::int64_t waiting() const { return claims ? claims->queue.size() : 0; }
  Claim* first_in_queue() const { return claims ? claims->queue.front() : nullptr; }
  bool fits(const Claim& claim) const { return spare() >= claim.holding->devices + claim.leave; }

  Pool* pool;
  std::int64_t size;
  std::int64_t busy = 0;
  std::unique_ptr<Claims> claims{};
};

/// What a seizure asks for.
struct Demand {
  static constexpr double max_devices = 1e9;

  std::vector<int> pools;  ///< In the order in which they are tried.
  int element = 0;         ///< Of those that are arrays.
  std::int32_t devices = 1;
  std::int64_t leave = 0;
  double priority = 0;
  int preempt = none;  ///< The signal for those whose devices it takes.
};

/// The instance that seizes or releases, for its call.
struct Holder {
  Call& call;
  Unit& unit;
  int individual;
  IntrusiveList<Job>& outbox;  ///< For the signals that this causes.
};

/// Seizing and releasing devices.
class Pools : RuntimePart {
 public:
  explicit Pools(Runtime& runtime);

  const Pool& operator[](std::size_t index) const { return pools_[index]; }
  const std::vector<DeviceGroup>& groups() const { return groups_; }
  const DeviceGroup& group(int pool, int element) const { return groups_[group_index(pool, element)]; }
  const Pool& pool_of(const Holding& holding) const { return *groups_[holding.group].pool; }
  /// "lines[3]"
  std::string name_of_group(int group) const;
  /// The element with the fewest devices held and calls waiting for each of its devices that work.
  int least_loaded(int pool) const;

  // pools.cpp
  /// Starts the demand of the next seizure or release anew.
  Demand& ask(int pool);
  Demand& demand() { return demand_; }
  /// Tries to meet the demand. If it cannot and `awaited` is given, that message joins the queues.
  bool seize(const Holder& holder, Message* awaited);
  /// The same for one device of one pool, without waiting.
  bool seize_one(int pool, const Holder& holder);
  /// False if the call neither holds nor awaits any of them.
  bool release(std::span<const int> pools, const Holder& holder);
  /// Takes a message out of all queues, and frees it. With an `outbox`, those that it has held up are served.
  void leave_queues(Message& awaited, IntrusiveList<Job>* outbox);
  /// The job of a grant or a preemption has started, so it can no longer be withdrawn.
  void note_taken_up(Message& notice);
  /// A grant or a preemption has its effect now, or is lost.
  void forget_notice(Message& notice);
  /// Gives the free devices to those that queue, and sends them their signals.
  void serve_queue(int group);
  void take_back_all(Call& call);
  /// Frees the holdings of all listed calls, and the messages in the queues.
  void clear();
  void trace_pool(TraceEvent::Kind kind, int group, const Call& call, const Unit& unit, int individual) const;

  // pool_sizes.cpp
  /// A shift begins before anything else that uses its pool at that instant, whichever event is first.
  void begin_due_shift(int pool) {
    if (now() >= pools_[pool].next_shift) [[unlikely]] {
      begin_shift(pool);
    }
  }

  /// `element` is `none` for all.
  void resize(int pool, int element, std::int64_t size, IntrusiveList<Job>& outbox);
  /// `devices` is negative for a repair.
  void fail(int pool, std::int64_t devices, bool is_for_good);
  /// The most devices that a group may yet have at work.
  std::int64_t ceiling(const DeviceGroup& group) const;
  void reset_statistics();

  // pool_snapshots.cpp
  void transfer_holdings(Snapshot& snapshot, Call& call);
  /// The queues, the order of the holders, and the sizes.
  void transfer(Snapshot& snapshot);
  /// If the message is a grant or a preemption, which Claims it belongs to.
  void transfer_notice(Snapshot& snapshot, Message& message);

 private:
  int group_index(int pool, int element) const {
    return pools_[pool].first_group + (pools_[pool].model.is_array ? element : 0);
  }

  bool is_granted(const DeviceGroup& group, bool has_room, const Holder& holder) const;
  bool is_held_up(const DeviceGroup& group) const;
  bool make_room(int group, const Holder& holder);
  void preempt(Claim& victim, const Holder& holder);
  void take(int group, const Holder& holder, Message* awaited);
  Holding& add_holding(Call& call, int group, std::int32_t devices);
  Claim& add_claim(Holding& holding, const Claim& claim);
  DeviceGroup::Claims& claims_of(DeviceGroup& group);
  void change_busy(DeviceGroup& group, std::int64_t step);
  void count_grant(Pool& pool, Nanoseconds since, Call& call);
  /// Unlinks and frees a holding, but not its notice. Returns its group.
  int free(Holding*& link);
  /// Frees the places that `awaited` still has in queues, and notes their groups in unserved_.
  void free_places(Message& awaited);
  void abandon_waits(const Message& awaited, bool is_excused);
  /// Serves the queues of the groups in unserved_.
  void grant_waiting(IntrusiveList<Job>& outbox);
  void grant(Claim& claim, IntrusiveList<Job>& outbox);
  /// Makes the message the signal of a group.
  void sign(Message& notice, int group) const;

  void set_size(DeviceGroup& group, std::int64_t size);
  void schedule_shift(int pool, std::int64_t shift);
  void begin_shift(int pool);
  void transfer_sizes(Snapshot& snapshot, Pool& pool);

  std::vector<Pool> pools_;
  std::vector<DeviceGroup> groups_;
  RecordPool holdings_{sizeof(Holding)};
  RecordPool claims_{sizeof(Claim)};
  bool has_alternatives_ =
      false;  // A release may choose among pools, so the order of their holdings matters.
  // Only so that they need not be allocated:
  Demand demand_;
  std::vector<int> unserved_;
  std::vector<Claim*> victims_;
  std::vector<Holding*> listed_;
};

}  // namespace telsim::detail
