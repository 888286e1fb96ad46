// Switching between fibers: by Boost.Context, or on x86-64 without sanitizers by a shorter sequence.
#include <telsim/process/fiber.hpp>

#include <cxxabi.h>

#include <array>
#include <cstddef>
#include <new>

#include <boost/context/detail/fcontext.hpp>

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

ExceptionState* exceptions_of_this_thread() {
  return reinterpret_cast<ExceptionState*>(abi::__cxa_get_globals());
}

#if defined(__x86_64__) && defined(__OPTIMIZE__) && !defined(TELSIM_ASAN) && !defined(TELSIM_TSAN)

static_assert(offsetof(Fiber, context) == 0 && sizeof(ExceptionState) == 16);

void prepare_fiber(Fiber& fiber, void (*entry)()) {
  // What switch_fiber pops, and then a null return address, at which backtraces end.
  struct Frame {
    ExceptionState exceptions;
    std::array<void*, 6> registers;
    void (*resume_at)();
    void* return_address;
  };
  std::byte* top = fiber.stack.bottom + fiber.stack.size;
  fiber.context = new (top - sizeof(Frame)) Frame{.resume_at = entry};
}

void retire_fiber(Fiber& /*fiber*/) {}

// Boost's switch also swaps the floating-point modes, which takes longer than all the rest. It also always
// ends in a jump; the processor predicts a return better, where both fibers were left at the same place.
// It is no naked function, since options such as -fstack-protector-all add code even to those.
// switch_fiber(from: rdi, to: rsi, exceptions: rdx)
asm(R"(
  .pushsection .text
  .globl telsim_switch_fiber
  .type telsim_switch_fiber, @function
  .p2align 4
telsim_switch_fiber:
  .cfi_startproc
  mov (%rsp), %rcx
  .irp saved, %rbp, %rbx, %r12, %r13, %r14, %r15, 8(%rdx), (%rdx)
    pushq \saved
    .cfi_adjust_cfa_offset 8
  .endr
  mov %rsp, (%rdi)
  mov (%rsi), %rsp
  .irp saved, (%rdx), 8(%rdx), %r15, %r14, %r13, %r12, %rbx, %rbp
    popq \saved
    .cfi_adjust_cfa_offset -8
  .endr
  cmp (%rsp), %rcx
  jne 1f
  ret
1:
  pop %rcx
  .cfi_adjust_cfa_offset -8
  .cfi_register %rip, %rcx
  jmp *%rcx
  .cfi_endproc
  .size telsim_switch_fiber, . - telsim_switch_fiber
  .popsection
)");

#else

namespace {

// Boost's fiber class would hide the stack, and unwind it in its own way; its switch is all that we need.
using Transfer = boost::context::detail::transfer_t;

struct Passage {
  Fiber& from;
  Fiber& to;
};

/// The first thing to do on a fiber that has been switched to. Returns that fiber.
Fiber& arrive(Transfer transfer, [[maybe_unused]] void* fake_stack) {
  const Passage& passage = *static_cast<Passage*>(transfer.data);
  passage.from.context = transfer.fctx;
#ifdef TELSIM_ASAN
  const void* bottom = nullptr;
  __sanitizer_finish_switch_fiber(fake_stack, &bottom, &passage.from.stack.size);
  passage.from.stack.bottom = static_cast<std::byte*>(const_cast<void*>(bottom));
#endif
  return passage.to;
}

}  // namespace

void prepare_fiber(Fiber& fiber, void (*entry)()) {
  fiber.entry = entry;
  fiber.context =
      boost::context::detail::make_fcontext(fiber.stack.bottom + fiber.stack.size, fiber.stack.size,
                                            [](Transfer first) { arrive(first, nullptr).entry(); });
#ifdef TELSIM_TSAN
  fiber.sanitizer_state = __tsan_create_fiber(0);
#endif
}

void retire_fiber([[maybe_unused]] Fiber& fiber) {
#ifdef TELSIM_ASAN
  ASAN_UNPOISON_MEMORY_REGION(fiber.stack.bottom, fiber.stack.size);
#endif
#ifdef TELSIM_TSAN
  __tsan_destroy_fiber(fiber.sanitizer_state);
#endif
}

void switch_fiber(Fiber& from, Fiber& to, ExceptionState& exceptions) {
  const ExceptionState own = exceptions;
  exceptions = {};
  Passage passage{from, to};
  void* fake_stack = nullptr;
#ifdef TELSIM_ASAN
  __sanitizer_start_switch_fiber(&fake_stack, to.stack.bottom, to.stack.size);
#endif
#ifdef TELSIM_TSAN
  from.sanitizer_state = __tsan_get_current_fiber();
  __tsan_switch_to_fiber(to.sanitizer_state, 0);
#endif
  const Transfer transfer = boost::context::detail::jump_fcontext(to.context, &passage);
  arrive(transfer, fake_stack);
  *exceptions_of_this_thread() = own;
}

#endif

}  // namespace telsim::detail
