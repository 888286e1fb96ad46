#pragma once

#include <array>
#include <list>

#include <telsim/process/process_state.hpp>

namespace telsim::detail {

class DependencyReader;

/// Something that decides whom to wake only when all ready processes have run.
class Settler : public ListLinks<Settler> {
 public:
  enum class Phase : std::uint8_t { conditions, semaphores };

  explicit Settler(Phase phase) : phase_{phase} {}
  /// Returns whether it woke a process.
  virtual bool settle() = 0;

 protected:
  ~Settler() = default;

 private:
  friend class ReadyCycle;
  Phase phase_;
  bool is_marked_ = false;
};

/// Covington's ready-list cycle. A subcycle runs all ready processes, then settles the conditions that
/// were marked, then the semaphores. The cycle is over when a subcycle wakes nobody.
class ReadyCycle final : private Waitable {
 public:
  explicit ReadyCycle(Simulation& simulation) : simulation_{simulation} {}

  /// Has `settler` settled at the end of this subcycle.
  void mark(Settler& settler);
  void unmark(Settler& settler);
  void await_next(ProcessState& self);
  /// Scheduler::wait, for a Settler: a timeout counts only when the cycle of that instant is over.
  bool wait(ProcessState& self, Waitable& waitable, double timeout);

  /// Whoever is finding out what a predicate reads, or null.
  DependencyReader* reader = nullptr;

 private:
  void abandon(ProcessState& process) override { next_cycle_.remove(process); }
  std::string describe_wait(const ProcessState& /*process*/) const override { return "the next cycle"; }
  IntrusiveList<Settler>& marked_like(const Settler& settler) {
    return marked_[static_cast<std::size_t>(settler.phase_)];
  }
  void request();
  bool expire();
  void end_subcycle();

  Simulation& simulation_;
  std::array<IntrusiveList<Settler>, 2> marked_;
  IntrusiveList<ProcessState> next_cycle_;
  std::list<ProcessState*> expiring_;
  bool is_requested_ = false;
};

}  // namespace telsim::detail
