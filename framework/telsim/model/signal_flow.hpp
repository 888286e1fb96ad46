// Who may send what to whom, as far as the spec alone tells. What native code sends is not known.
#pragma once

#include <telsim/model/effects.hpp>
#include <telsim/model/model.hpp>

namespace telsim::detail {

/// A node, or all the nodes of an array.
struct FlowNode {
  std::string name;  ///< Empty for the spec itself.
  int design = 0;
  Range nodes;
  bool is_array = false;
};

struct Endpoint {
  int group = 0;
  int party = 0;  ///< As the group's design numbers them.

  // NOLINTNEXTLINE(modernize-use-nullptr): the 0 is in the comparison that the compiler writes
  auto operator<=>(const Endpoint&) const = default;
};

struct Flow {
  using Kind = Effects::Output::Kind;

  Kind kind = Kind::signal;
  Endpoint from;
  Endpoint to;  ///< A block; of an RP job, the processor; or a port that nothing is connected to.
  int signal = 0;
  Place place;            ///< Of the action, or of the periodic timer.
  bool is_reply = false;  ///< `to: sender`, which gives a flow to each that may have been the sender.
};

struct SignalFlow {
  std::vector<FlowNode> groups;
  std::vector<Flow> flows;
};

SignalFlow find_signal_flow(const Model& model);

}  // namespace telsim::detail
