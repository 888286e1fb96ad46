#include "shared_stack.hpp"

#include <sys/resource.h>

#include <fmt/format.h>

#include <telsim/process/valgrind.hpp>

#include "csim_calls.h"
#include "errors.hpp"

// Weak, since a model may be built with AddressSanitizer when the library is not.
extern "C" {
[[gnu::weak]] void __asan_unpoison_memory_region(const volatile void* start, std::size_t size);
[[gnu::weak]] extern int __asan_option_detect_stack_use_after_return;
}

namespace telsim::csim {
namespace {

/// A model's error handler and exit handlers may run on it.
constexpr std::size_t loop_stack_size = 8 << 20;

/// That check of the sanitizer's keeps locals off the stack, where no copy would take them along.
[[gnu::constructor(101)]] void keep_locals_on_the_stack() {
  if (&__asan_option_detect_stack_use_after_return != nullptr) {
    __asan_option_detect_stack_use_after_return = 0;
  }
}

bool has_sanitizer() {
  return &__asan_unpoison_memory_region != nullptr;
}

/// The sanitizer's marks around one process's locals would be wrong for the next.
void clear_sanitizer_marks(const std::byte* from, const std::byte* to) {
  if (has_sanitizer()) {
    __asan_unpoison_memory_region(from, to - from);
  }
}

/// Tells the memory checkers that a process's frames are about to be copied here.
[[gnu::cold]] void announce_frames(const std::byte* from, const std::byte* to) {
  // A function may use this much below its stack pointer.
  constexpr std::size_t red_zone = 128;
  clear_sanitizer_marks(from, to);
  detail::valgrind::allow_writing(from - red_zone, to);
}

/// How deep a process may start, leaving it room to work.
std::size_t deepest_start() {
  rlimit limit{};
  getrlimit(RLIMIT_STACK, &limit);
  return limit.rlim_cur - limit.rlim_cur / 16;
}

}  // namespace

struct LoopEntry {
  static inline SharedStack* stack = nullptr;

  static void start() { stack->serve_runs(); }
};

SharedStack::SharedStack(std::function<void()> run)
    : run_{std::move(run)},
      loop_memory_{loop_stack_size},
      loop_{nullptr, loop_memory_.take()},
      exceptions_{detail::exceptions_of_this_thread()},
      deepest_{deepest_start()},
      is_memory_checked_{has_sanitizer() || detail::valgrind::is_running()} {
  LoopEntry::stack = this;
  detail::prepare_fiber(loop_, &LoopEntry::start);
}

void SharedStack::attach_image(detail::ProcessState& process) {
  if (spare_.empty()) {
    spare_.push_back(&images_.emplace_back(*this));
  }
  process.carrier = forked_ = spare_.back();
  spare_.pop_back();
}

bool SharedStack::fork(detail::ProcessState& child) {
  const auto depth = static_cast<std::size_t>(base_ - static_cast<std::byte*>(__builtin_frame_address(0)));
  if (depth > deepest_) {
    fail(fmt::format(
        "the stack is full, at {} KiB. A process starts on top of its creator's frames, so do not "
        "let each create its successor: create them from a loop, or raise ulimit -s",
        depth / 1024));
  }
  attach_image(child);
  ask_loop(Request::fork);
  return detail::current_process == &child;
}

void SharedStack::start(detail::ProcessState& first, void* base) {
  base_ = static_cast<std::byte*>(base);
  attach_image(first);
  ask_loop(Request::fork);
}

void SharedStack::end_process() {
  ask_loop(Request::end);
}

void SharedStack::ask_loop(Request request) {
  request_ = request;
  detail::switch_fiber(shared_, loop_, *exceptions_);
}

/// Goes on at top(), until the next request.
void SharedStack::leave_loop() {
  detail::switch_fiber(loop_, shared_, *exceptions_);
  clear_sanitizer_marks(top(), base_);
}

// A context is the stack pointer, with the registers saved just above it: the copy takes them along.
void SharedStack::save(Image& image) {
  image.bytes.assign(top(), base_);
}

bool SharedStack::give_turn(Image& image) {
  shared_.context = base_ - image.bytes.size();
  if (is_memory_checked_) {
    announce_frames(top(), base_);
  }
  std::memcpy(top(), image.bytes.data(), image.bytes.size());
  csim_clock = detail::current_process->scheduler->simulation().now();
  for (leave_loop(); request_ == Request::fork; leave_loop()) {
    save(*forked_);
  }
  if (request_ == Request::suspend) {
    save(image);
  }
  return request_ == Request::end;
}

void SharedStack::serve_runs() {
  clear_sanitizer_marks(top(), base_);
  for (;;) {
    save(*forked_);
    run_();
    // The process that stopped the run was the last on the stack, so it is still there.
    leave_loop();
  }
}

}  // namespace telsim::csim
