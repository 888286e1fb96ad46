#pragma once

#include <telsim/explore/influence.hpp>

namespace telsim::detail {

/// What a transition has in common with other blocks and other calls, as the effects of its actions say.
class Sharing {
 public:
  /// The calls may use up the pools in `scarce`, and no others.
  Sharing(const Model& model, const Influence& influence, std::set<int> scarce = {});

  /// Whether another block can change what a job has tested at its start, before it acts at its end.
  bool may_race(const Message& job) const;
  /// Whether delivering this touches nothing that another call touches. `state` is that of its receiver.
  bool is_private(const Message& message, int state) const;
  /// Whether what one call does with this pool can matter to another.
  bool is_contended(int pool) const { return contended_.contains(pool); }

 private:
  struct BlockUse {
    std::vector<bool> races;           // By column.
    std::vector<std::set<int>> pools;  // By rule: those of the design that it seizes, releases or reads.
    bool is_stateless = false;         // It does the same for a call, whatever it has done for others.
    bool runs_other_rules = false;     // For saved and continuous signals, in the same move.
  };

  BlockUse use_of(const Design& design, int index, std::set<int>& watched) const;

  std::vector<std::vector<BlockUse>> blocks_;  // By design.
  std::set<int> set_call_variables_;
  std::set<int> contended_;
  bool can_be_private_ = true;
};

}  // namespace telsim::detail
