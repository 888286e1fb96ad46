#pragma once

#include <telsim/explore/influence.hpp>

namespace telsim::detail {

/// What a search takes for granted until it sees otherwise, and then starts again without.
struct Irregularities {
  std::set<int> scarce_pools;    ///< The calls may use these up.
  std::set<int> merging_relays;  ///< Parties that pass on to one receiver what comes from several senders.
  bool is_asymmetric = false;    ///< A call is sent to an interchangeable node that it did not come from.

  bool operator==(const Irregularities&) const = default;
};

/// What a transition has in common with other blocks and other calls, as the effects of its actions say.
class Sharing {
 public:
  Sharing(const Model& model, const Influence& influence, const Irregularities& irregularities = {});

  /// Whether another block can change what a job has tested at its start, before it acts at its end.
  bool may_race(const Message& job) const;
  /// Whether delivering this touches nothing that another call touches. `state` is that of its receiver.
  bool is_private(const Message& message, int state) const;
  /// Whether its receiver passes it on or ignores it, in the same way whatever else happens first.
  bool commutes(const Message& message) const;
  /// A block with no state, which takes the signals of each sender in their order.
  bool is_relay(const Unit& unit) const;
  /// Whether what one call does with this pool can matter to another.
  bool is_contended(int pool) const { return contended_.contains(pool); }

 private:
  struct BlockUse {
    std::vector<bool> races;           // By column.
    std::vector<std::set<int>> pools;  // By rule: those of the design that it seizes, releases or reads.
    std::vector<bool> only_sends;      // By column; for the next, by signals that the block names.
    std::vector<bool> does_nothing;
    bool is_stateless = false;      // It does the same for a call, whatever it has done for others.
    bool runs_other_rules = false;  // For saved and continuous signals, in the same move.
  };

  BlockUse use_of(const Design& design, int index, std::set<int>& watched) const;
  bool only_sends(const Rule& rule) const;

  std::vector<std::vector<BlockUse>> blocks_;  // By design.
  std::set<int> set_call_variables_;
  std::set<int> contended_;
  std::set<int> merging_relays_;
  bool can_be_private_ = true;
};

}  // namespace telsim::detail
