#pragma once

#include <telsim/process/stack_pool.hpp>

namespace telsim::detail {

/// A stack, and the place where the code on it was left. One fiber runs many processes, one after another.
struct Fiber {
  void* context = nullptr;  ///< The stack pointer, with the saved registers just above it.
  Stack stack;
  Fiber* next_idle = nullptr;
  void (*entry)() = nullptr;
  void* sanitizer_state = nullptr;
};

/// The C++ runtime's per-thread record of the exceptions in flight (Itanium ABI). Each fiber needs its
/// own, or waiting inside a catch block would mix up two processes' exceptions.
struct ExceptionState {
  void* caught = nullptr;
  unsigned int uncaught = 0;
};

ExceptionState* exceptions_of_this_thread();

/// The first switch to `fiber` will call `entry`, which must never return.
void prepare_fiber(Fiber& fiber, void (*entry)());
void retire_fiber(Fiber& fiber);

/// Returns when some fiber switches back to `from`. Returns that follow it are mispredicted unless both
/// fibers were left at the same place, so it is fastest when called from the model's own function.
void switch_fiber(Fiber& from, Fiber& to, ExceptionState& exceptions) asm("telsim_switch_fiber");

}  // namespace telsim::detail
