#include <telsim/resources/holdings.hpp>

#include <fmt/format.h>

#include <telsim/resources/resource.hpp>

namespace telsim::detail {

Holdings::~Holdings() {
  for (Share& share : held_) {
    share.process->end_watchers.remove(share.watcher);
  }
}

void Holdings::Watcher::on_end(ProcessState& /*process*/) {
  share->owner->of_ended_ += share->amount;
  share->owner->recycle(*share);
}

Holdings::Share* Holdings::share_of(const ProcessState* process) const {
  EndWatcher* watcher = process != nullptr ? process->holding_of(this) : nullptr;
  return watcher != nullptr ? static_cast<Watcher*>(watcher)->share : nullptr;
}

void Holdings::add(ProcessState& process, std::int64_t amount) {
  if (amount == 0) {
    return;
  }
  Share* share = share_of(&process);
  if (share == nullptr) {
    share = spare_.pop_front();
    if (share == nullptr) {
      share = shares_.emplace_back(std::make_unique<Share>()).get();
      share->owner = this;
      share->watcher.share = share;
      share->watcher.resource = this;
    }
    share->process = &process;
    share->amount = 0;
    process.end_watchers.push_back(share->watcher);
    held_.push_back(*share);
  }
  share->amount += amount;
}

void Holdings::recycle(Share& share) {
  held_.remove(share);
  spare_.push_front(share);
}

/// Returns what is left of `amount`.
std::int64_t Holdings::reduce(Share& share, std::int64_t amount) {
  const std::int64_t taken = std::min(amount, share.amount);
  share.amount -= taken;
  if (share.amount == 0) {
    share.process->end_watchers.remove(share.watcher);
    recycle(share);
  }
  return amount - taken;
}

void Holdings::remove(const ProcessState* process, std::int64_t amount) {
  if (Share* own = share_of(process)) {
    amount = reduce(*own, amount);
  }
  const std::int64_t from_ended = std::min(amount, of_ended_);
  of_ended_ -= from_ended;
  amount -= from_ended;
  while (amount > 0 && !held_.empty()) {
    amount = reduce(*held_.front(), amount);
  }
}

std::string Holdings::describe() const {
  std::vector<std::string> holders;
  if (of_ended_ != 0) {
    holders.push_back(fmt::format("processes that have ended ({})", of_ended_));
  }
  for (const Share& share : held_) {
    holders.push_back(fmt::format("{} ({})", label(*share.process), share.amount));
  }
  return holders.empty() ? "" : ", held by " + list_some(holders);
}

}  // namespace telsim::detail
