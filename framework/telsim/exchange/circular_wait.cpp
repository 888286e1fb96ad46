#include <telsim/exchange/circular_wait.hpp>

#include <unordered_map>
#include <unordered_set>

namespace telsim::detail {
namespace {

/// Takes all calls that only queue for stuck, and then clears each that may yet be served.
class WaitGraph {
 public:
  explicit WaitGraph(const Pools& pools) : pools_{pools} {
    std::unordered_map<Call*, std::unordered_set<const Message*>> awaited;
    for (int index = 0; index < std::ssize(pools.groups()); ++index) {
      if (const DeviceGroup& group = pools.groups()[index]; group.waiting() != 0) {
        Line& line = lines_[index] = {.may_come_free = pools.ceiling(group)};
        group.claims->queue.for_each([&](Claim& claim) {
          line.queue.push_back(&claim);
          awaited[claim.call].insert(claim.notice);
        });
        to_look_at_.push_back(index);
      }
    }
    for (const auto& [call, messages] : awaited) {
      if (messages.size() == call->under_way) {
        stuck_.insert(call);
        count_holdings(*call, -1);
      }
    }
  }

  std::vector<Call*> stuck_calls() {
    while (!to_look_at_.empty()) {
      Line& line = lines_.at(to_look_at_.back());
      to_look_at_.pop_back();
      for (; line.passed < line.queue.size(); ++line.passed) {
        const Claim& claim = *line.queue[line.passed];
        if (stuck_.contains(claim.call) && claim.holding->devices + claim.leave > line.may_come_free) {
          break;
        }
        // A call that may get its devices may then release those that it holds.
        if (stuck_.erase(claim.call) != 0) {
          count_holdings(*claim.call, +1);
        }
      }
    }
    return {stuck_.begin(), stuck_.end()};
  }

 private:
  struct Line {
    std::int64_t may_come_free = 0;
    std::vector<const Claim*> queue{};
    std::size_t passed = 0;  // So many at its front hold up nobody for good.
  };

  void count_holdings(const Call& call, std::int64_t sign) {
    for (const Holding* holding = call.holdings; holding != nullptr; holding = holding->next) {
      if (const auto line = lines_.find(holding->group); line != lines_.end()) {
        const bool is_kept = holding->is_held() && !pools_.pool_of(*holding).model.is_preempted;
        line->second.may_come_free += is_kept ? sign * holding->devices : 0;
        to_look_at_.push_back(holding->group);
      }
    }
  }

  const Pools& pools_;
  std::unordered_map<int, Line> lines_;  // By group.
  std::unordered_set<Call*> stuck_;
  std::vector<int> to_look_at_;
};

}  // namespace

std::vector<Call*> calls_in_circular_wait(const Pools& pools) {
  return WaitGraph{pools}.stuck_calls();
}

}  // namespace telsim::detail
