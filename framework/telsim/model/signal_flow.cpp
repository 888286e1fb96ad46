#include <telsim/model/signal_flow.hpp>

#include <set>

namespace telsim::detail {
namespace {

class FlowFinder {
 public:
  explicit FlowFinder(const Model& model) : model_{model} {}

  SignalFlow find() {
    group_nodes();
    join_ports();
    find_holders();
    for (int group = 0; group < std::ssize(result_.groups); ++group) {
      add_group(group);
    }
    // A reply may be replied to, so this also goes through the flows that it adds.
    for (std::size_t i = 0; i < result_.flows.size(); ++i) {
      add_replies_to(result_.flows[i]);
    }
    return std::move(result_);
  }

 private:
  const Design& design_of(int group) const { return model_.designs[result_.groups[group].design]; }

  void group_nodes() {
    result_.groups = {{.nodes = {0, 1}}};
    group_of_node_ = {0};
    for (const NodeGroup& group : model_.node_groups) {
      group_of_node_.resize(group.nodes.end(), static_cast<int>(result_.groups.size()));
      result_.groups.push_back(
          {group.name, model_.nodes[group.nodes.first].design, group.nodes, group.is_array});
    }
  }

  int pool_of(int group, int pool) const {
    return model_.nodes[result_.groups[group].nodes.first].pools[pool];
  }

  void find_holders() {
    for (int group = 0; group < std::ssize(result_.groups); ++group) {
      for_each_action(design_of(group), [&](const Action& /*action*/, const Effects& effects, int block) {
        for (const int pool : effects.seizes) {
          holders_[pool_of(group, pool)].insert({group, block});
        }
      });
    }
  }

  void join_ports() {
    for (int node = 0; node < std::ssize(model_.nodes); ++node) {
      for (int port = 0; port < std::ssize(model_.nodes[node].ports); ++port) {
        for (const Attachment& link : model_.nodes[node].ports[port]) {
          far_blocks_[{group_of_node_[node], port}].insert(
              {group_of_node_[link.far_node], model_.design_of(link.far_node).ports[link.far_port].block});
        }
      }
    }
  }

  void add_group(int group) {
    const Design& design = design_of(group);
    const auto add_all = [&](const Actions& actions, int party, int input) {
      for_each_action(actions, [&](const Action& action, const Effects& effects) {
        for (const Effects::Output& output : effects.outputs) {
          add_output(output, action.site, {group, party}, input);
        }
      });
    };
    for (int source = 0; source < std::ssize(design.sources); ++source) {
      add_all(design.routines[design.sources[source].routine].actions, design.source_party(source), none);
    }
    for (int index = 0; index < std::ssize(design.blocks); ++index) {
      const Block& block = design.blocks[index];
      for (const Timer& timer : block.periodic) {
        result_.flows.push_back(
            {Flow::Kind::timeout, {group, index}, {group, index}, timer.signal, timer.place});
      }
      if (block.init != none) {
        add_all(design.routines[block.init].actions, index, none);
      }
      for (const Rule& rule : block.rules) {
        add_all(rule.actions, index, rule.column < block.any_column() ? block.inputs[rule.column] : none);
      }
    }
  }

  void add_output(const Effects::Output& output, int site, Endpoint own, int input) {
    const Design& design = design_of(own.group);
    const auto add = [&](Endpoint from, Endpoint to) {
      result_.flows.push_back({output.kind, from, to, output.signal, design.sites[site]});
    };
    switch (output.kind) {
      case Flow::Kind::timeout:
        return add(own, own);
      case Flow::Kind::grant:
        return add({own.group, design.pool_party(output.equipment)}, own);
      case Flow::Kind::preemption:
        for (const Endpoint holder : holders_[pool_of(own.group, output.equipment)]) {
          add({own.group, design.pool_party(output.equipment)}, holder);
        }
        return;
      case Flow::Kind::rp_job:
        return add(own, {own.group, design.processor_party(output.equipment)});
      case Flow::Kind::rp_answer:
        return add({own.group, design.processor_party(output.equipment)}, own);
      case Flow::Kind::signal:
        break;
    }
    const auto [kind, index] = output.target.value();
    if (kind == Target::Kind::sender) {
      replies_[{own, input}].push_back({site, output.signal});
    } else if (kind == Target::Kind::block) {
      add(own, {own.group, index});
    } else if (const auto far = far_blocks_.find({own.group, index}); far != far_blocks_.end()) {
      for (const Endpoint block : far->second) {
        add(own, block);
      }
    } else {
      add(own, {own.group, design.port_party(index)});
    }
  }

  /// By value, since the list that it is in grows.
  void add_replies_to(Flow flow) {
    const bool is_from_block = flow.from.party < design_of(flow.from.group).source_party(0);
    // A source's signal that has come through a port is answered through it, which only the port's block
    // gets.
    if (!is_from_block && flow.from.group == flow.to.group) {
      return;
    }
    for (const int input : {flow.signal, none}) {
      for (const auto& [site, signal] : replies_[{flow.to, input}]) {
        for (const Endpoint sender : ways_back(flow)) {
          if (replied_.emplace(site, flow.to.group, sender).second) {
            result_.flows.push_back(
                {Flow::Kind::signal, flow.to, sender, signal, design_of(flow.to.group).sites[site], true});
          }
        }
      }
    }
  }

  /// A reply through a port reaches the block of the far port, which need not be the one that sent.
  std::set<Endpoint> ways_back(const Flow& flow) {
    std::set<Endpoint> blocks;
    const Design& design = design_of(flow.to.group);
    if (flow.from.group == flow.to.group) {
      blocks.insert(flow.from);
    }
    for (int port = 0; port < std::ssize(design.ports); ++port) {
      const auto far = far_blocks_.find({flow.to.group, port});
      if (design.ports[port].block != flow.to.party || far == far_blocks_.end()) {
        continue;
      }
      for (const Endpoint block : far->second) {
        if (block.group == flow.from.group) {
          blocks.insert(block);
        }
      }
    }
    return blocks;
  }

  const Model& model_;
  SignalFlow result_;
  std::vector<int> group_of_node_;
  std::map<int, std::set<Endpoint>> holders_;  ///< By the model's pool: the blocks that seize it.
  std::map<std::pair<int, int>, std::set<Endpoint>> far_blocks_;  ///< By group and port.
  /// Their sites and signals, by block and input, which is `none` for any.
  std::map<std::pair<Endpoint, int>, std::vector<std::pair<int, int>>> replies_;
  std::set<std::tuple<int, int, Endpoint>> replied_;
};

}  // namespace

SignalFlow find_signal_flow(const Model& model) {
  return FlowFinder{model}.find();
}

}  // namespace telsim::detail
