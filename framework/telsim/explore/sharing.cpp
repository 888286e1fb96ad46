#include <telsim/explore/sharing.hpp>

namespace telsim::detail {
namespace {

void add_pools_read(const Expr& expr, std::set<int>& pools) {
  expr.contains([&](const Expr& part) {
    if (part.reads(Reads::load) && builtin_of(part.op)->subject == Subject::pool) {
      pools.insert(part.index);
    }
    return false;
  });
}

bool does_nothing(const Block& block, int column) {
  for (int state = 0; state < block.any_row(); ++state) {
    const int first = block.first_rule(state, column);
    if (first == none) {
      return false;
    }
    if (const Rule& rule = block.rules[first]; rule.kind == RuleKind::save || rule.when ||
                                               !rule.actions.empty() || rule.next != none ||
                                               (rule.cp && !rule.cp->is_fixed())) {
      return false;
    }
  }
  return true;
}

}  // namespace

Sharing::Sharing(const Model& model, const Influence& influence, const Irregularities& irregularities)
    : contended_{irregularities.scarce_pools}, merging_relays_{irregularities.merging_relays} {
  for (const Design& design : model.designs) {
    std::set<int> read_outside_rules;
    for (const Formula& formula : design.formulas) {
      add_pools_read(formula.expr, read_outside_rules);
    }
    for (const Routine& routine : design.routines) {
      for_each_action(routine.actions, [&](const Action& /*action*/, const Effects& effects) {
        std::ranges::for_each(effects.reads, [&](const Effects::Read& read) {
          add_pools_read(*read.expr, read_outside_rules);
        });
      });
    }
    for_each_action(design, [&](const Action& /*action*/, const Effects& effects, int block) {
      can_be_private_ =
          can_be_private_ && !effects.reaches_other_call && !effects.makes(Effects::Output::Kind::preemption);
      for (const Effects::Read& read : effects.reads) {
        if (block != none && !effects.starts_call && read.assignment != nullptr &&
            read.assignment->kind == Assignment::Kind::call_variable) {
          set_call_variables_.insert(read.assignment->index);
        }
      }
    });
    can_be_private_ = can_be_private_ && read_outside_rules.empty();
  }
  can_be_private_ =
      can_be_private_ && !influence.has_natives() && !influence.keeps_clock() && !influence.reads_call_ids();

  can_be_private_ = can_be_private_ && std::ranges::none_of(model.processors, &ProcessorModel::is_resized);

  std::vector<std::set<int>> watched(model.designs.size());
  for (int design = 0; design < std::ssize(model.designs); ++design) {
    std::vector<BlockUse>& uses = blocks_.emplace_back();
    for (int index = 0; index < std::ssize(model.designs[design].blocks); ++index) {
      const Block& block = model.designs[design].blocks[index];
      BlockUse& use = uses.emplace_back(use_of(model.designs[design], index, watched[design]));
      use.is_stateless = !block.count && block.states.size() == 1 && block.timers.empty() &&
                         block.variables.empty() && !use.runs_other_rules &&
                         std::ranges::count(use.races, true) == 0;
    }
  }
  for (const NodeModel& node : model.nodes) {
    for (const int pool : watched[node.design]) {
      contended_.insert(node.pools[pool]);
    }
    for (const int pool : node.pools) {
      if (model.pools[pool].is_resized) {
        contended_.insert(pool);
      }
    }
  }
}

bool Sharing::only_sends(const Rule& rule) const {
  const auto can_change = [&](const Expr& part) {
    return part.reads(Reads::load) || part.reads(Reads::clock) ||
           (part.op == Op::call_variable && set_call_variables_.contains(part.index));
  };
  bool holds = !(rule.when && rule.when->contains(can_change)) && !(rule.cp && rule.cp->contains(can_change));
  for_each_action(rule.actions, [&](const Action& /*action*/, const Effects& effects) {
    holds = holds && effects.only_sends() &&
            std::ranges::none_of(effects.reads,
                                 [&](const Effects::Read& read) { return read.expr->contains(can_change); });
  });
  return holds;
}

/// Adds to `watched` the pools that the block reads, resizes, queues for, or seizes in any but the plainest
/// way.
Sharing::BlockUse Sharing::use_of(const Design& design, int index, std::set<int>& watched) const {
  const Block& block = design.blocks[index];
  BlockUse use{.races = std::vector<bool>(block.columns())};
  for (int column = 0; column <= block.any_column(); ++column) {
    use.only_sends.push_back(
        block.find_rule(0, column, [&](int rule) { return !only_sends(block.rules[rule]); }) == none);
    use.does_nothing.push_back(does_nothing(block, column));
  }
  const auto can_change = [&](const Expr& part) {
    return part.op == Op::call_variable
               ? set_call_variables_.contains(part.index)
               : part.reads(Reads::load) && builtin_of(part.op)->subject == Subject::pool;
  };
  for (const Rule& rule : block.rules) {
    std::set<int> read;
    std::set<int>& touched = use.pools.emplace_back();
    for (const std::optional<Expr>& expr : {rule.when, rule.cp}) {
      add_pools_read(expr.value_or(Expr{}), read);
    }
    for_each_action(rule.actions, [&](const Action& /*action*/, const Effects& effects) {
      std::ranges::for_each(effects.reads,
                            [&](const Effects::Read& one) { add_pools_read(*one.expr, read); });
      touched.insert(effects.seizes.begin(), effects.seizes.end());
      touched.insert(effects.releases.begin(), effects.releases.end());
      if (!effects.is_plain_seizure || !effects.outputs.empty()) {
        read.insert(effects.seizes.begin(), effects.seizes.end());
      }
      if (effects.resizes_pool != none) {
        read.insert(effects.resizes_pool);
      }
    });
    touched.insert(read.begin(), read.end());
    watched.insert(read.begin(), read.end());
    use.races[rule.column] = use.races[rule.column] || (rule.when && rule.when->contains(can_change));
    use.runs_other_rules =
        use.runs_other_rules || rule.kind == RuleKind::save || rule.column == block.continuous_column();
  }
  return use;
}

bool Sharing::may_race(const Message& job) const {
  const Unit& unit = *job.unit;
  if (unit.native != nullptr) {
    return false;
  }
  // Until a grant is taken up, a release withdraws it.
  const std::vector<bool>& races = blocks_[unit.node->model.design][unit.index].races;
  return job.is_grant ||
         (job.signal == none ? races[unit.block->continuous_column()]
                             : races[unit.columns[job.signal]] || races[unit.block->any_column()]);
}

bool Sharing::is_relay(const Unit& unit) const {
  const auto can_overtake = [&](int signal) {
    return unit.receptions[signal].is_direct ||
           unit.receptions[signal].buffer != unit.receptions[unit.block->inputs.front()].buffer;
  };
  return blocks_[unit.node->model.design][unit.index].is_stateless && !unit.watches_queue &&
         !merging_relays_.contains(unit.party) &&
         unit.block->first_rule(0, unit.block->any_column()) == none &&
         std::ranges::none_of(unit.block->inputs, can_overtake);
}

bool Sharing::commutes(const Message& message) const {
  const Unit& unit = *message.unit;
  if (!can_be_private_ || message.signal == none || message.is_revocable() || unit.has_continuous) {
    return false;
  }
  const BlockUse& use = blocks_[unit.node->model.design][unit.index];
  const int column = unit.columns[message.signal];
  return use.does_nothing[column] ||
         (use.only_sends[column] && message.kind == Message::Kind::signal && is_relay(unit));
}

bool Sharing::is_private(const Message& message, int state) const {
  const Unit& unit = *message.unit;
  const BlockUse& use = blocks_[unit.node->model.design][unit.index];
  if (!can_be_private_ || (unit.shared != nullptr && !use.is_stateless)) {
    return false;
  }
  const auto is_contending = [&](const std::set<int>& pools) {
    return std::ranges::any_of(pools, [&](int pool) { return is_contended(unit.node->model.pools[pool]); });
  };
  if (use.runs_other_rules) {
    return std::ranges::none_of(use.pools, is_contending);
  }
  return unit.block->find_rule(state, unit.columns[message.signal],
                               [&](int rule) { return is_contending(use.pools[rule]); }) == none;
}

}  // namespace telsim::detail
