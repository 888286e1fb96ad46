#include <telsim/experiment/workers.hpp>

#include <sched.h>

#include <condition_variable>
#include <deque>
#include <map>
#include <mutex>
#include <system_error>
#include <thread>
#include <vector>

#include <telsim/kernel/error.hpp>

namespace telsim::detail {
namespace {

class Threads final : public Workers {
 public:
  Threads(std::size_t count, TaskHandler handler) : count_{count}, handler_{std::move(handler)} {}

  ~Threads() override {
    {
      const std::lock_guard lock{mutex_};
      is_closing_ = true;
    }
    for (auto& [ticket, state] : states_) {
      state.cancel();
    }
    has_task_.notify_all();
    for (std::thread& thread : threads_) {
      thread.join();
    }
  }

  // A task in reserve keeps each thread busy while the caller deals with its reply.
  std::size_t capacity() const override { return 2 * count_; }

  void start(std::uint64_t ticket, std::string request) override {
    TaskState& state = states_[ticket];
    if (threads_.size() < std::min(count_, states_.size())) {
      add_thread();
    }
    const std::lock_guard lock{mutex_};
    tasks_.push_back({ticket, std::move(request), &state});
    has_task_.notify_one();
  }

  void cancel(std::uint64_t ticket) override {
    if (const auto state = states_.find(ticket); state != states_.end()) {
      state->second.cancel();
    }
  }

  std::optional<Reply> wait(std::chrono::microseconds patience) override {
    std::unique_lock lock{mutex_};
    if (!has_reply_.wait_for(lock, patience, [&] { return !replies_.empty(); })) {
      return std::nullopt;
    }
    Reply reply = std::move(replies_.front());
    replies_.pop_front();
    states_.erase(reply.ticket);
    return reply;
  }

  double partly_done() const override {
    double sum = 0;
    for (const auto& [ticket, state] : states_) {
      sum += state.done();
    }
    return sum;
  }

 private:
  void add_thread() {
    try {
      threads_.emplace_back([this] { work(); });
    } catch (const std::system_error& error) {
      throw Error{"cannot start thread number " + std::to_string(threads_.size() + 1) + " (" + error.what() +
                  "); ask for fewer jobs, or raise ulimit -u or -v"};
    }
  }

  struct Task {
    std::uint64_t ticket;
    std::string request;
    TaskState* state;
  };

  void work() {
    std::unique_lock lock{mutex_};
    for (;;) {
      has_task_.wait(lock, [&] { return is_closing_ || !tasks_.empty(); });
      if (is_closing_) {
        return;
      }
      const Task task = std::move(tasks_.front());
      tasks_.pop_front();
      lock.unlock();
      Reply reply{task.ticket};
      try {
        task.state->report(0);
        reply.result = handler_(task.request, *task.state);
      } catch (...) {
        reply.failure = std::current_exception();
      }
      lock.lock();
      replies_.push_back(std::move(reply));
      has_reply_.notify_one();
    }
  }

  const std::size_t count_;
  const TaskHandler handler_;
  std::map<std::uint64_t, TaskState> states_;
  std::vector<std::thread> threads_;

  std::mutex mutex_;  // For all below.
  std::condition_variable has_task_;
  std::condition_variable has_reply_;
  std::deque<Task> tasks_;
  std::deque<Reply> replies_;
  bool is_closing_ = false;
};

}  // namespace

void TaskState::report(double done) {
  if (is_cancelled_) {
    throw Error{"the run was cancelled"};
  }
  done_ = done;
}

std::size_t available_cores() {
#ifdef CPU_COUNT
  if (cpu_set_t allowed; sched_getaffinity(0, sizeof allowed, &allowed) == 0) {
    return CPU_COUNT(&allowed);
  }
#endif
  return std::max(1U, std::thread::hardware_concurrency());
}

std::unique_ptr<Workers> make_threads(std::size_t count, TaskHandler handler) {
  return std::make_unique<Threads>(count, std::move(handler));
}

}  // namespace telsim::detail
