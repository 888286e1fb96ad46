#pragma once

#include <functional>
#include <map>

#include <telsim/kernel/intrusive_list.hpp>

namespace telsim::detail {

/// Items by falling `priority`, and within one in the order in which they came. A change takes time in the
/// logarithm of the number of different priorities, and with only one nothing is allocated.
template <class Item>
class RankedList {
 public:
  std::int64_t size() const { return size_; }
  /// Null if it is empty.
  Item* front() const { return size_ != 0 ? ranks_.begin()->second.front() : nullptr; }

  void push(Item& item) {
    if (size_++ == 0 && !ranks_.empty() && ranks_.begin()->first != item.priority) {
      ranks_.clear();
    }
    ranks_[item.priority].push_back(item);
  }

  void remove(Item& item) {
    const auto rank = ranks_.find(item.priority);
    rank->second.remove(item);
    if (--size_ != 0 && rank->second.empty()) {
      ranks_.erase(rank);
    }
  }

  template <class Visitor>
  void for_each(const Visitor& visit) const {
    for (const auto& [priority, items] : ranks_) {
      for (Item& item : items) {
        visit(item);
      }
    }
  }

  /// From the very last, among those below `priority`, for as long as `visit` returns true.
  template <class Visitor>
  void visit_below(double priority, const Visitor& visit) const {
    for (auto rank = ranks_.rbegin(); rank != ranks_.rend() && rank->first < priority; ++rank) {
      for (Item* item = rank->second.back(); item != nullptr; item = item->previous) {
        if (!visit(*item)) {
          return;
        }
      }
    }
  }

 private:
  std::map<double, IntrusiveList<Item>, std::greater<>> ranks_;  // The last to fall empty is kept.
  std::int64_t size_ = 0;
};

}  // namespace telsim::detail
