// CSIM's processes. All run on the program's own stack, whose live part is copied out and in at each switch,
// so that a new process has the very addresses that its function had. The run loop has a stack of its own.
#pragma once

#include <deque>
#include <functional>
#include <vector>

#include <telsim/process/scheduler.hpp>

#include "frame.hpp"

namespace telsim::csim {

class SharedStack {
 public:
  /// `run` runs the Simulation until it is stopped.
  explicit SharedStack(std::function<void()> run);

  /// Gives `child` a copy of the stack as it is now. Returns twice: false at once, and true in the child.
  bool fork(detail::ProcessState& child);
  /// Starts a run, and returns in `first`. The processes of this run own the stack below `base`.
  void start(detail::ProcessState& first, void* base);
  /// Ends the running process. It returns, outside any process, only if the Simulation has been stopped.
  void end_process();

 private:
  enum class Request : std::uint8_t { suspend, fork, end };

  /// A process's part of the stack, while another has its turn.
  struct Image final : detail::Carrier {
    explicit Image(SharedStack& owner) : stack{owner} {}
    bool resume() override { return stack.give_turn(*this); }
    void suspend() override { stack.ask_loop(Request::suspend); }
    void dispose() override { stack.spare_.push_back(this); }

    SharedStack& stack;
    std::vector<std::byte> bytes;
  };

  friend struct LoopEntry;

  void attach_image(detail::ProcessState& process);
  void ask_loop(Request request);
  void leave_loop();
  bool give_turn(Image& image);
  std::byte* top() const { return static_cast<std::byte*>(shared_.context); }
  void save(Image& image);
  [[noreturn]] void serve_runs();

  std::function<void()> run_;
  detail::StackPool loop_memory_;
  detail::Fiber loop_;
  detail::Fiber shared_;
  detail::ExceptionState* exceptions_;
  std::byte* base_ = nullptr;
  std::size_t deepest_;
  bool is_memory_checked_;
  Request request_ = Request::suspend;
  Image* forked_ = nullptr;
  std::deque<Image> images_;
  std::vector<Image*> spare_;
};

}  // namespace telsim::csim
