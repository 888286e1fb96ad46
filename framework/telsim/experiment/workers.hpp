#pragma once

#include <atomic>
#include <chrono>
#include <cstdint>
#include <exception>
#include <functional>
#include <memory>
#include <optional>
#include <string>

namespace telsim::detail {

/// What a task and those who wait for it tell each other.
class TaskState {
 public:
  /// For the task to call now and then, with the part that is done. Throws once it has been cancelled.
  void report(double done);
  double done() const { return done_; }
  void cancel() { is_cancelled_ = true; }

 private:
  std::atomic<double> done_ = 0;
  std::atomic<bool> is_cancelled_ = false;
};

/// Turns a request into a result. It is called on many threads at once.
using TaskHandler = std::function<std::string(const std::string& request, TaskState& state)>;

struct Reply {
  std::uint64_t ticket = 0;
  std::string result;
  std::exception_ptr failure;
};

/// Those who do tasks: threads, ranks, or a store that knows the result. Used from one thread.
/// Every task that is started gets one reply, even if it is cancelled.
class Workers {
 public:
  virtual ~Workers() = default;

  /// How many tasks may be without a reply.
  virtual std::size_t capacity() const = 0;
  virtual void start(std::uint64_t ticket, std::string request) = 0;
  virtual void cancel(std::uint64_t ticket) = 0;
  /// The next reply, in any order, if one comes in time.
  virtual std::optional<Reply> wait(std::chrono::microseconds patience) = 0;
  /// The sum of what the tasks under way have reported.
  virtual double partly_done() const = 0;
};

/// The cores that this process may use.
std::size_t available_cores();

/// Threads are started as they are needed. The destructor cancels what is left, and waits for them.
std::unique_ptr<Workers> make_threads(std::size_t count, TaskHandler handler);

}  // namespace telsim::detail
