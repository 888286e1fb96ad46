#include <telsim/study/growth.hpp>

#include <algorithm>

namespace telsim::detail {

void GrowthRecord::add(const std::vector<GrowingQueue>& growing) {
  suspects_.add(growing);
  std::vector<GrowingQueue> significant = growing;
  std::erase_if(significant, [](const GrowingQueue& backlog) { return backlog.rate == 0; });
  count_.add(significant);
  for (const GrowingQueue& backlog : growing) {
    first_replications_.try_emplace(backlog.name, replications_);
  }
  ++replications_;
}

std::optional<std::uint64_t> GrowthRecord::to_follow_up() const {
  if (describe(Fate::endless).empty()) {
    for (const GrowingQueue& backlog : suspects_.queues()) {
      if (!fates_.contains(backlog.name)) {
        return first_replications_.at(backlog.name);
      }
    }
  }
  return std::nullopt;
}

void GrowthRecord::add_fates(std::uint64_t replication, const std::vector<BacklogFate>& fates) {
  for (const auto& [name, fate] : fates) {
    fates_.try_emplace(name, fate);
  }
  // A replication that another version has stored may go otherwise now.
  for (const auto& [name, first] : first_replications_) {
    if (first == replication) {
      fates_.try_emplace(name, Fate::unknown);
    }
  }
}

bool GrowthRecord::has_fate(const GrowingQueue& backlog, Fate fate) const {
  const auto found = fates_.find(backlog.name);
  return found != fates_.end() && found->second == fate;
}

std::vector<GrowingQueue> GrowthRecord::growing() const {
  std::vector<GrowingQueue> queues = count_.queues();
  // Calls in progress rise in every cold start, so they count only once they are known not to level off.
  std::erase_if(queues, [&](const GrowingQueue& backlog) {
    return backlog.name == calls_in_progress ? describe(Fate::endless) != "the number of " + calls_in_progress
                                             : has_fate(backlog, Fate::levels_off);
  });
  return queues;
}

std::string GrowthRecord::describe(Fate fate) const {
  std::string found;
  for (const GrowingQueue& backlog : (fate == Fate::levels_off ? count_ : suspects_).queues()) {
    if (has_fate(backlog, fate) && backlog.name != calls_in_progress) {
      return "the queue of " + backlog.name;
    }
    found = has_fate(backlog, fate) ? "the number of " + calls_in_progress : found;
  }
  return found;
}

std::vector<std::string> GrowthRecord::warnings() const {
  std::vector<std::string> all{growth_warning(growing(), replications_, "a second")};
  if (const std::string name = describe(Fate::levels_off); name.starts_with("the queue")) {
    all.push_back(name +
                  " was still growing when the runs ended, and levels off or drains only later. The figures "
                  "leave out the calls that were in it; lengthen the warm-up or the duration");
  }
  return all;
}

}  // namespace telsim::detail
