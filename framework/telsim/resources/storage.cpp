#include <telsim/resources/storage.hpp>

#include <fmt/format.h>

namespace telsim {

using detail::ProcessState;

Storage::Allocation::Allocation(Storage& storage, std::int64_t amount)
    : storage_{storage.anchor_.line_to(storage)}, amount_{amount} {
  if (!storage.timed_allocate(amount, forever)) {
    storage_.reset();
  }
}

void Storage::Allocation::deallocate() {
  if (Storage* storage = detail::Anchor<Storage>::release(storage_)) {
    storage->deallocate(amount_);
  }
}

Storage::Storage(Simulation& simulation, std::string name, std::int64_t capacity)
    : Resource{simulation, std::move(name), "storage"} {
  require_amount("the capacity", capacity);
  capacity_.change(now(), capacity);
}

Storage::~Storage() {
  retire(!queue_.empty(), !holdings_.empty());
  simulation().cancel(next_tick_);
}

bool Storage::timed_allocate(std::int64_t amount, double timeout) {
  ProcessState& self = caller("allocate");
  require_amount("the amount to allocate", amount);
  trace("allocates from", static_cast<double>(amount));
  if (amount <= available() && queue_.would_lead(self.priority) && !ticks_) {
    queue_.pass_through();
    take(self, amount);
    return true;
  }
  self.wait_value = amount;
  queue_.push_by_priority(self, now());
  if (ticks_) {
    reconsider();
  }
  return scheduler().wait(self, *this, timeout);
}

void Storage::take(ProcessState& process, std::int64_t amount) {
  in_use_.change(now(), amount);
  holdings_.add(process, amount);
  allocations_.record(static_cast<double>(amount));
}

void Storage::deallocate(std::int64_t amount) {
  require_amount("the amount to deallocate", amount);
  trace("deallocates to", static_cast<double>(amount));
  free(detail::current_process, amount);
}

void Storage::free(const ProcessState* process, std::int64_t amount) {
  if (amount != 0) {
    in_use_.change(now(), -amount);
    holdings_.remove(process, amount);
    deallocations_.record(static_cast<double>(amount));
  }
  reconsider();
}

void Storage::reconsider() {
  if (!ticks_) {
    grant_waiters();
  } else if (can_grant() && !simulation().is_pending(next_tick_)) {
    next_tick_ = simulation().schedule(ticks_->wait(simulation()), [this] { grant_waiters(); });
  }
}

void Storage::grant_waiters() {
  while (can_grant()) {
    ProcessState& process = queue_.serve_front(now());
    take(process, process.wait_value);
    scheduler().grant(process, *this);
  }
}

void Storage::add_capacity(std::int64_t amount) {
  require_amount("the capacity to add", amount);
  capacity_.change(now(), amount);
}

void Storage::remove_capacity(std::int64_t amount) {
  require_amount("the capacity to remove", amount);
  if (amount > std::min(available(), capacity())) {
    reject(fmt::format("{} units cannot be removed while {} are free; allocate them instead", amount,
                       available()));
  }
  capacity_.change(now(), -amount);
}

void Storage::abandon(ProcessState& process) {
  queue_.abandon(process, now());
  reconsider();
}

void Storage::take_back(ProcessState& process) {
  free(&process, process.wait_value);
}

std::string Storage::describe_wait(const ProcessState& process) const {
  return fmt::format("{} of {}, which has {} of {} free{}", process.wait_value, label(), available(),
                     capacity(), holdings_.describe());
}

void Storage::reset_statistics() {
  Resource::reset_statistics();
  capacity_.reset(now());
  in_use_.reset(now());
  queue_.reset(now());
  allocations_ = deallocations_ = {};
}

}  // namespace telsim
