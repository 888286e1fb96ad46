#include <telsim/resources/buffer.hpp>

#include <fmt/format.h>

namespace telsim {

using detail::ProcessState;
using detail::WaitQueue;

Buffer::Buffer(Simulation& simulation, std::string name, std::int64_t capacity)
    : Resource{simulation, std::move(name), "buffer"}, capacity_{capacity} {
  require_amount("the capacity", capacity);
}

Buffer::~Buffer() {
  retire(!puts_.queue.empty() || !gets_.queue.empty());
}

bool Buffer::request(Side& side, std::int64_t amount, double timeout) {
  const bool is_put = &side == &puts_;
  ProcessState& self = caller(is_put ? "put" : "get");
  require_amount("the number of tokens", amount);
  trace(is_put ? "puts into" : "gets from", static_cast<double>(amount));
  if (side.queue.would_lead(self.priority) && try_move(side, amount)) {
    side.queue.pass_through();
    grant_waiters();
    return true;
  }
  self.wait_value = amount;
  side.queue.push_by_priority(self, now());
  return scheduler().wait(self, *this, timeout);
}

bool Buffer::try_move(Side& side, std::int64_t amount) {
  if (amount > (&side == &puts_ ? capacity_ - contents() : contents())) {
    return false;
  }
  contents_.change(now(), side.direction * amount);
  side.amounts.record(static_cast<double>(amount));
  return true;
}

bool Buffer::grant_first(Side& side) {
  if (side.queue.empty() || !try_move(side, side.queue.front()->wait_value)) {
    return false;
  }
  scheduler().grant(side.queue.serve_front(now()), *this);
  return true;
}

void Buffer::grant_waiters() {
  while (grant_first(gets_) || grant_first(puts_)) {
  }
}

void Buffer::add_capacity(std::int64_t amount) {
  require_amount("the capacity to add", amount);
  capacity_ += amount;
  grant_waiters();
}

void Buffer::remove_capacity(std::int64_t amount) {
  require_amount("the capacity to remove", amount);
  if (amount > capacity_ - contents()) {
    reject(fmt::format("room for {} cannot be removed while it holds {} of {}; get some tokens first", amount,
                       contents(), capacity_));
  }
  capacity_ -= amount;
}

void Buffer::abandon(ProcessState& process) {
  WaitQueue::of(process).abandon(process, now());
  grant_waiters();
}

// Tokens that were put stay. Those that were got return, even if their room has been filled meanwhile.
void Buffer::take_back(ProcessState& process) {
  if (&WaitQueue::of(process) == &gets_.queue) {
    contents_.change(now(), process.wait_value);
    grant_waiters();
  }
}

std::string Buffer::describe_wait(const ProcessState& process) const {
  return fmt::format("{}{} in {}, which holds {} of {}",
                     &WaitQueue::of(process) == &puts_.queue ? "room for " : "", process.wait_value, label(),
                     contents(), capacity_);
}

void Buffer::reset_statistics() {
  Resource::reset_statistics();
  contents_.reset(now());
  for (Side* side : {&puts_, &gets_}) {
    side->queue.reset(now());
    side->amounts = {};
  }
}

}  // namespace telsim
