// Switching between fibers, with what the sanitizers must be told. Only code that switches includes this.
#pragma once

#include <boost/context/detail/fcontext.hpp>

#include <telsim/process/fiber.hpp>

#if defined(__has_feature)
#define TELSIM_HAS_FEATURE(feature) __has_feature(feature)
#else
#define TELSIM_HAS_FEATURE(feature) 0
#endif
#if defined(__SANITIZE_ADDRESS__) || TELSIM_HAS_FEATURE(address_sanitizer)
#define TELSIM_ASAN
#include <sanitizer/asan_interface.h>
#endif
#if defined(__SANITIZE_THREAD__) || TELSIM_HAS_FEATURE(thread_sanitizer)
#define TELSIM_TSAN
#include <sanitizer/tsan_interface.h>
#endif

namespace telsim::detail {

// Boost's fiber class would hide the stack, and unwind it in its own way; its switch is all that we need.
using Transfer = boost::context::detail::transfer_t;

inline void prepare_fiber(Fiber& fiber, void (*entry)(Transfer)) {
  fiber.context =
      boost::context::detail::make_fcontext(fiber.stack.bottom + fiber.stack.size, fiber.stack.size, entry);
#ifdef TELSIM_TSAN
  fiber.sanitizer_state = __tsan_create_fiber(0);
#endif
}

inline void retire_fiber([[maybe_unused]] Fiber& fiber) {
#ifdef TELSIM_ASAN
  ASAN_UNPOISON_MEMORY_REGION(fiber.stack.bottom, fiber.stack.size);
#endif
#ifdef TELSIM_TSAN
  __tsan_destroy_fiber(fiber.sanitizer_state);
#endif
}

/// The first thing to do on a fiber that has been switched to.
inline void arrive(Transfer transfer, [[maybe_unused]] void* fake_stack) {
  Fiber& left = *static_cast<Fiber*>(transfer.data);
  left.context = transfer.fctx;
#ifdef TELSIM_ASAN
  const void* bottom = nullptr;
  __sanitizer_finish_switch_fiber(fake_stack, &bottom, &left.stack.size);
  left.stack.bottom = static_cast<std::byte*>(const_cast<void*>(bottom));
#endif
}

using Jump = Transfer (*)(void*, void*);

#if defined(__x86_64__) && defined(__OPTIMIZE__) && !defined(TELSIM_ASAN) && !defined(TELSIM_TSAN)
// The optimiser must assume nothing from the body of the next function.
#ifdef __clang__
#define TELSIM_OPAQUE gnu::noinline
#else
#define TELSIM_OPAQUE gnu::noipa
#endif

/// Boost's switch is called but never returns: it jumps. That leaves the processor's stack of return
/// addresses one off, and every later return mispredicted. So it is entered by a jump too.
[[gnu::naked, TELSIM_OPAQUE]] inline Transfer call_balanced(void* /*to*/, void* /*data*/, Jump /*jump*/) {
  asm("sub $8, %rsp; lea 1f(%rip), %rax; push %rax; jmp *%rdx; 1: add $8, %rsp; ret");
}
#else
inline Transfer call_balanced(void* to, void* data, Jump jump) {
  return jump(to, data);
}
#endif

/// Returns when some fiber switches back to `from`.
inline void switch_fiber(Fiber& from, Fiber& to, ExceptionState& exceptions) {
  const ExceptionState own = exceptions;
  exceptions = {};
  void* fake_stack = nullptr;
#ifdef TELSIM_ASAN
  __sanitizer_start_switch_fiber(&fake_stack, to.stack.bottom, to.stack.size);
#endif
#ifdef TELSIM_TSAN
  from.sanitizer_state = __tsan_get_current_fiber();
  __tsan_switch_to_fiber(to.sanitizer_state, 0);
#endif
  arrive(call_balanced(to.context, &from, &boost::context::detail::jump_fcontext), fake_stack);
  exceptions = own;
}

}  // namespace telsim::detail
