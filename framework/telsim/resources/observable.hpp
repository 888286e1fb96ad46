// How a Condition finds out what its predicate reads, and hears of changes to it.
#pragma once

#include <telsim/process/scheduler.hpp>

namespace telsim::detail {

class Observable;

class DependencyReader {
 public:
  /// The predicate that is being evaluated reads `source`.
  virtual void note_read(Observable& source) = 0;
  /// Something that it read last time has changed.
  virtual void invalidate() = 0;

 protected:
  ~DependencyReader() = default;
};

struct Dependency : ListLinks<Dependency> {
  DependencyReader* reader = nullptr;
  Observable* source = nullptr;  ///< Null once that is destroyed.
};

/// The part of a state variable or a semaphore that conditions depend on.
class Observable {
 public:
  explicit Observable(const Component& owner)
      : owner_{owner}, cycle_{Scheduler::of(owner.simulation()).ready_cycle()} {}
  Observable(const Observable&) = delete;
  Observable& operator=(const Observable&) = delete;
  ~Observable() {
    for (Dependency& dependency : dependents_) {
      dependency.source = nullptr;
    }
  }

  const Component& owner() const { return owner_; }
  IntrusiveList<Dependency>& dependents() { return dependents_; }

  void note_read() {
    if (cycle_.reader != nullptr) {
      cycle_.reader->note_read(*this);
    }
  }

  /// To be called just before the change.
  void note_change() {
    if (cycle_.reader != nullptr) [[unlikely]] {
      throw UsageError{"the predicate of a condition changes '" + owner_.name() + "'; it may only read"};
    }
    for (const Dependency& dependency : dependents_) {
      dependency.reader->invalidate();
    }
  }

 private:
  const Component& owner_;
  ReadyCycle& cycle_;
  IntrusiveList<Dependency> dependents_;
};

}  // namespace telsim::detail
