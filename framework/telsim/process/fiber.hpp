#pragma once

#include <telsim/process/stack_pool.hpp>

namespace telsim::detail {

/// A stack, and the place where the code on it was left. One fiber runs many processes, one after another.
struct Fiber {
  void* context = nullptr;
  Stack stack;
  Fiber* next_idle = nullptr;
  void* sanitizer_state = nullptr;
};

/// The C++ runtime's per-thread record of the exceptions in flight (Itanium ABI). Each fiber needs its
/// own, or waiting inside a catch block would mix up two processes' exceptions.
struct ExceptionState {
  void* caught = nullptr;
  unsigned int uncaught = 0;
};

}  // namespace telsim::detail
