#include <telsim/process/stack_overflow.hpp>

#include <unistd.h>

#include <array>
#include <csignal>

// With core.h alone, format_to_n needs a symbol that clang cannot find in a libfmt built by g++.
#include <fmt/format.h>

#include <telsim/process/scheduler.hpp>

namespace telsim::detail {
namespace {

const struct sigaction& earlier_handler();

void on_fault(int /*signal*/, siginfo_t* info, void* /*context*/) {
  const ProcessState* process = current_process;
  const auto* address = static_cast<const std::byte*>(info->si_addr);
  if (process != nullptr && process->fiber != nullptr && address < process->fiber->stack.bottom &&
      address >= process->fiber->stack.bottom - StackPool::guard_size) {
    std::array<char, 512> text{};
    const auto made = fmt::format_to_n(
        text.data(), text.size(),
        "telsim: process {:.200}#{} overflowed its stack of {} KiB; spawn it with a larger .stack_size\n",
        std::string_view{process->name}, process->id, (process->fiber->stack.size + 4095) / 4096 * 4);
    [[maybe_unused]] const auto written = write(STDERR_FILENO, text.data(), made.size);
  }
  // Returning repeats the faulting access, now under the earlier handler.
  sigaction(SIGSEGV, &earlier_handler(), nullptr);
}

const struct sigaction& earlier_handler() {
  static const struct sigaction earlier = [] {
    struct sigaction ours {};
    ours.sa_sigaction = on_fault;
    ours.sa_flags = SA_SIGINFO | SA_ONSTACK;
    struct sigaction replaced {};
    sigaction(SIGSEGV, &ours, &replaced);
    return replaced;
  }();
  return earlier;
}

/// The handler cannot run on the stack that is full.
class HandlerStack {
 public:
  HandlerStack() {
    stack_t stack{};
    sigaltstack(nullptr, &stack);
    if ((stack.ss_flags & SS_DISABLE) != 0) {
      memory_.resize(64 * 1024);
      stack = {.ss_sp = memory_.data(), .ss_flags = 0, .ss_size = memory_.size()};
      sigaltstack(&stack, nullptr);
    }
  }
  HandlerStack(const HandlerStack&) = delete;
  HandlerStack& operator=(const HandlerStack&) = delete;
  ~HandlerStack() {
    if (!memory_.empty()) {
      const stack_t none{.ss_sp = nullptr, .ss_flags = SS_DISABLE, .ss_size = 0};
      sigaltstack(&none, nullptr);
    }
  }

 private:
  std::vector<std::byte> memory_;
};

}  // namespace

void watch_for_stack_overflow() {
  static thread_local const HandlerStack stack;
  earlier_handler();
}

}  // namespace telsim::detail
