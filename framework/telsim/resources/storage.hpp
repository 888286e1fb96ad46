#pragma once

#include <telsim/resources/holdings.hpp>
#include <telsim/resources/resource.hpp>
#include <telsim/resources/ticks.hpp>
#include <telsim/resources/wait_queue.hpp>
#include <telsim/stats/anchor.hpp>

namespace telsim {

/// A number of like units, such as memory or circuits, all free at first. Requests are granted by priority
/// and then arrival, and none is passed over because it is too large.
class Storage : public Resource {
 public:
  /// Gives its units back when it goes out of scope.
  class [[nodiscard]] Allocation {
   public:
    Allocation(Storage& storage, std::int64_t amount);
    Allocation(Allocation&&) noexcept = default;
    Allocation& operator=(Allocation&&) = delete;
    ~Allocation() { deallocate(); }
    /// Gives them back early.
    void deallocate();

   private:
    detail::Anchor<Storage>::Line storage_;
    std::int64_t amount_;
  };

  Storage(Simulation& simulation, std::string name, std::int64_t capacity);
  ~Storage() override;

  void allocate(std::int64_t amount) { timed_allocate(amount, forever); }
  /// False if it was not granted within `timeout`.
  bool timed_allocate(std::int64_t amount, double timeout);
  Allocation scoped_allocate(std::int64_t amount) { return {*this, amount}; }
  /// Anyone may give back, and it is not checked against what was taken.
  void deallocate(std::int64_t amount);

  /// Wakes nobody: waiters see the new units at the next deallocate, which may be of 0.
  void add_capacity(std::int64_t amount);
  /// The units must be free.
  void remove_capacity(std::int64_t amount);
  /// From now on, grants only at `phase` and every `period` after it.
  void synchronize(double period, double phase = 0) { ticks_.emplace(period, phase); }

  std::int64_t capacity() const { return capacity_.value(); }
  std::int64_t in_use() const { return in_use_.value(); }
  std::int64_t available() const { return capacity() - in_use(); }
  std::int64_t waiting() const { return queue_.length(); }

  QueueStatistics queue_statistics() const { return queue_.statistics(now(), elapsed()); }
  /// The amounts granted, and those given back.
  const Tally& allocations() const { return allocations_; }
  const Tally& deallocations() const { return deallocations_; }
  double mean_in_use() const { return detail::ratio(in_use_.area(now()), elapsed()); }
  /// The share of the capacity that was in use.
  double utilization() const { return detail::ratio(in_use_.area(now()), capacity_.area(now())); }

  void reset_statistics() override;

 private:
  void abandon(detail::ProcessState& process) override;
  void take_back(detail::ProcessState& process) override;
  std::string describe_wait(const detail::ProcessState& process) const override;
  bool can_grant() const { return !queue_.empty() && queue_.front()->wait_value <= available(); }
  void take(detail::ProcessState& process, std::int64_t amount);
  void free(const detail::ProcessState* process, std::int64_t amount);
  void reconsider();
  void grant_waiters();

  detail::Level capacity_;
  detail::Level in_use_;
  detail::WaitQueue queue_;
  detail::Holdings holdings_;
  Tally allocations_;
  Tally deallocations_;
  std::optional<detail::Ticks> ticks_;
  EventId next_tick_;
  detail::Anchor<Storage> anchor_;
};

}  // namespace telsim
