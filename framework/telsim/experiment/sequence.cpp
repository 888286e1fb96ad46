#include <telsim/experiment/sequence.hpp>

#include <deque>
#include <map>

namespace telsim::detail {
namespace {

class Dispatcher {
 public:
  Dispatcher(Workers& workers, std::size_t count, const std::function<Sequence(std::size_t)>& open)
      : workers_{workers}, count_{count}, open_{open}, window_{4 * workers.capacity()} {}

  void run(const std::function<void()>& tick) {
    while (opened_ < count_ || !lanes_.empty() || !tickets_.empty()) {
      while (tickets_.size() < workers_.capacity() && held_ < window_ && start_one()) {
      }
      if (!tickets_.empty()) {
        if (std::optional<Reply> reply = workers_.wait(std::chrono::milliseconds{100})) {
          receive(std::move(*reply));
        }
      }
      for (; !lanes_.empty() && lanes_.front().is_over; lanes_.pop_front()) {
        if (lanes_.front().sequence.finish) {
          lanes_.front().sequence.finish();
        }
      }
      if (tick) {
        tick();
      }
    }
  }

 private:
  struct Lane {
    Sequence sequence;
    std::uint64_t started = 0;
    std::uint64_t taken = 0;
    std::map<std::uint64_t, Reply> early;
    bool is_over = false;
  };
  struct Ticket {
    Lane* lane;  // Null once it is cancelled.
    std::uint64_t index;
  };

  /// What is sure to be needed goes first, then another sequence, and last what may be needed.
  bool start_one() {
    for (Lane& lane : lanes_) {
      if (!lane.is_over && lane.started < std::max(lane.sequence.least, lane.taken + 1)) {
        start(lane);
        return true;
      }
    }
    if (opened_ < count_ && lanes_.size() < window_) {
      Lane& lane = lanes_.emplace_back(Lane{open_(opened_++)});
      if (lane.sequence.most == 0) {
        end(lane, true);
      }
      return true;
    }
    for (Lane& lane : lanes_) {
      if (!lane.is_over && lane.started < lane.sequence.most) {
        start(lane);
        return true;
      }
    }
    return false;
  }

  void start(Lane& lane) {
    tickets_[++last_ticket_] = {&lane, lane.started};
    workers_.start(last_ticket_, lane.sequence.request(lane.started++));
  }

  void receive(Reply reply) {
    const Ticket ticket = tickets_.extract(reply.ticket).mapped();
    if (ticket.lane == nullptr) {
      return;
    }
    Lane& lane = *ticket.lane;
    lane.early.emplace(ticket.index, std::move(reply));
    ++held_;
    while (auto next = lane.early.extract(lane.taken)) {
      --held_;
      take(lane, next.mapped());
    }
  }

  void take(Lane& lane, const Reply& reply) {
    const Sequence& sequence = lane.sequence;
    if (reply.failure) {
      if (!sequence.fail) {
        std::rethrow_exception(reply.failure);
      }
      sequence.fail(reply.failure);
      end(lane, false);
      return;
    }
    sequence.take(lane.taken++, reply.result);
    if (lane.taken == sequence.most || (lane.taken >= sequence.least && sequence.is_enough())) {
      end(lane, true);
    }
  }

  void end(Lane& lane, bool goes_on) {
    for (auto& [number, ticket] : tickets_) {
      if (ticket.lane == &lane) {
        ticket.lane = nullptr;
        workers_.cancel(number);
      }
    }
    held_ -= lane.early.size();
    lane.early.clear();
    lane.is_over = true;
    if (goes_on && lane.sequence.then) {
      Sequence next = lane.sequence.then();
      next.finish = std::move(lane.sequence.finish);
      lane = {std::move(next)};
      if (lane.sequence.most == 0) {
        end(lane, true);
      }
    }
  }

  Workers& workers_;
  const std::size_t count_;
  const std::function<Sequence(std::size_t)>& open_;
  const std::size_t window_;  // Bounds both the results that wait for their turn and the open sequences.
  std::deque<Lane> lanes_;
  std::map<std::uint64_t, Ticket> tickets_;
  std::size_t opened_ = 0;
  std::size_t held_ = 0;
  std::uint64_t last_ticket_ = 0;
};

}  // namespace

void run_sequences(Workers& workers, std::size_t count, const std::function<Sequence(std::size_t)>& open,
                   const std::function<void()>& tick) {
  Dispatcher{workers, count, open}.run(tick);
}

}  // namespace telsim::detail
