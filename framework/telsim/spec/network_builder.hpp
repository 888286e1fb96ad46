#pragma once

#include <deque>

#include <telsim/spec/context.hpp>

namespace telsim::detail {

/// An entry of `nodes`.
struct NodeEntry {
  const Tree::Entry* entry;
  int design;
};

/// Makes the model's nodes, and all that they own, from designs that have been read.
void build_network(std::deque<DesignContext>& designs, const std::vector<NodeEntry>& entries);

/// Makes one node's processors, pools, sources and measures. Pools that are already bound are kept.
void furnish_node(ModelContext& context, int index);

/// Once all nodes have been made: the values of signals, and those that calls start with.
void fill_shared_values(std::deque<DesignContext>& designs);

/// Once everything that can fail has been made.
void build_failures(std::deque<DesignContext>& designs);

}  // namespace telsim::detail
