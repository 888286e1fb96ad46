#include <telsim/explore/influence.hpp>

#include <algorithm>

#include <fmt/format.h>

#include <telsim/explore/liveness.hpp>

namespace telsim::detail {
namespace {

/// An index steers, wherever it stands: one that is out of range stops the run.
bool has_index(const Expr& expr) {
  const Builtin* row = builtin_of(expr.op);
  return row != nullptr && row->index != Builtin::Index::none && !expr.operands.empty();
}

/// A condition steers if only one of its branches may stop the run.
bool guards_a_risk(const Expr& expr) {
  const auto is_risky = [](const Expr& part) {
    return has_index(part) || part.may_refuse() || part.op == Op::draw || part.op == Op::call_id;
  };
  return expr.op == Op::conditional &&
         (expr.operands[1].contains(is_risky) || expr.operands[2].contains(is_risky));
}

bool has_waits(const Model& model) {
  const auto queues = [](const ProcessorModel& processor) {
    return processor.servers != no_limit || processor.scan != 0;
  };
  return std::ranges::any_of(model.processors, queues) ||
         std::ranges::any_of(model.links, [](const LinkModel& link) { return link.bit_rate > 0; });
}

}  // namespace

Influence::Influence(const Model& model, bool is_timed)
    : model_{model}, time_role_{is_timed ? Role::steers : Role::used} {
  for (int design = 0; design < std::ssize(model.designs); ++design) {
    collect(design);
  }
  if (is_timed && has_waits(model)) {
    bounds_.insert("--timed leaves out waits for a busy processor, a scan or a link's bit rate");
  }
  note_bounds_of_equipment();
  const auto settle = [&](const auto& change) {
    for (bool changed = true; changed;) {
      changed = false;
      for (const Use& use : uses_) {
        changed = change(use) || changed;
      }
    }
  };
  // Origins flow forward through assignments, and needs backward.
  settle([&](const Use& use) {
    const unsigned more =
        use.role == Role::assigned ? origins_of(*use.expr, use) & ~values_[use.target].origins : 0;
    values_[use.target].origins |= more;
    return more != 0;
  });
  find_suspects();
  settle([&](const Use& use) {
    const Value need = use.role == Role::assigned
                           ? values_[use.target]
                           : Value{0, use.role == Role::steers, use.role == Role::used};
    return spread(*use.expr, use, need);
  });
  for (const Use& use : uses_) {
    conclude(*use.expr, use, use.role == Role::steers);
  }
  for (const auto& [stream, use] : weights_) {
    draws_[use.design][stream].is_open |= origins_of(*use.expr, use) != 0;
  }
  for (const auto& [signal, use] : delays_) {
    if (origins_of(*use.expr, use) != 0) {
      open_delays_.insert(signal);
    }
  }
}

void Influence::note_bounds_of_equipment() {
  for (const FailureModel& failure : model_.failures) {
    const FailureDesign& design = model_.design_of(failure.node).failures[failure.design];
    if (design.down_time == none && failure.subject != FailureModel::Subject::link) {
      bounds_.insert(fmt::format(
          "the failure {} lasts for good, and calls that wait for ever behind it are not looked for",
          design.name));
    }
  }
  for (const PoolModel& pool : model_.pools) {
    if (!pool.schedule.empty() && !pool.repeats && pool.schedule.back() == 0 && pool.waits != none) {
      bounds_.insert(fmt::format(
          "{} ends with no devices, and calls that then wait for ever are not looked for", pool.name));
    }
  }
  for (const NodeModel& node : model_.nodes) {
    for (std::size_t i = 0; i < node.individuals.size(); ++i) {
      const Block& block = model_.designs[node.design].blocks[i];
      if (!block.periodic.empty() && node.individuals[i] > max_enumerated) {
        bounds_.insert(
            fmt::format("the periodic signals of {} are tried only for its first, middle and last individual",
                        block.name));
      }
    }
  }
}

void Influence::collect(int index) {
  const Design& design = model_.designs[index];
  reads_call_ids_ = reads_call_ids_ || design.reads_call_id;
  draws_.emplace_back(design.streams.size());
  for (int b = 0; b < std::ssize(design.blocks); ++b) {
    const Block& block = design.blocks[b];
    if (!block.native.empty()) {
      has_natives_ = true;
      bounds_.insert(fmt::format("the native block {}, of which only the state's name is seen", block.name));
    }
    for (const Rule& rule : block.rules) {
      const int signal = rule.column < block.any_column() ? block.inputs[rule.column] : none;
      if (rule.when) {
        uses_.push_back({&*rule.when, Role::steers, index, b, signal});
      }
      if (rule.cp) {
        uses_.push_back({&*rule.cp, time_role_, index, b, signal});
      }
      collect(rule.actions, {nullptr, Role::used, index, b, signal});
    }
  }
  for (const auto& action : design.native_actions) {
    has_natives_ = true;
    bounds_.insert(fmt::format("the native action {}, whose own decisions are not seen", action.first));
  }
  for (const Routine& routine : design.routines) {
    collect(routine.actions, {nullptr, Role::used, index, routine.block, none});
  }
  for (const Formula& formula : design.formulas) {
    // The times between calls and between failures play no part: calls start at any moment.
    const bool is_schedule = formula.name.starts_with("traffic.") || formula.name.starts_with("failures.");
    uses_.push_back({&formula.expr, is_schedule && formula.block == none ? Role::schedules : time_role_,
                     index, formula.block, none});
  }
  if (std::ranges::count(design.sources, SourceDesign::Kind::file, &SourceDesign::kind) != 0) {
    for (int variable = 0; variable < std::ssize(model_.call_variables); ++variable) {
      values_[{of_call, 0, variable}].origins |= file;
    }
  }
}

void Influence::collect(const Actions& actions, Use context) {
  const Design& design = model_.designs[context.design];
  const auto use_of = [&](const Expr& expr, Role role, Key target = {of_call, none, none}) {
    return Use{&expr, role, context.design, context.block, context.signal, target};
  };
  for_each_action(actions, [&](const Action& /*action*/, const Effects& effects) {
    for (const auto& [expr, use, assignment] : effects.reads) {
      switch (use) {
        case Effects::Use::steers:
          uses_.push_back(use_of(*expr, Role::steers));
          break;
        case Effects::Use::delays:
          delays_.emplace_back(effects.outputs.back().signal, uses_.emplace_back(use_of(*expr, time_role_)));
          break;
        case Effects::Use::weighs:
          weights_.emplace_back(effects.stream, uses_.emplace_back(use_of(*expr, Role::used)));
          break;
        case Effects::Use::is_assigned:
          uses_.push_back(
              use_of(*expr, assignment->kind == Assignment::Kind::measure ? Role::recorded : Role::assigned,
                     target_of(*assignment, effects, context)));
          break;
      }
    }
    for (const Effects::Output& output : effects.outputs) {
      if (output.kind == Effects::Output::Kind::rp_answer) {
        delays_.emplace_back(
            output.signal,
            use_of(design.formulas[design.processors[output.equipment].delay].expr, time_role_));
      }
    }
  });
}

Influence::Key Influence::target_of(const Assignment& assignment, const Effects& effects, const Use& use) {
  switch (assignment.kind) {
    case Assignment::Kind::variable:
      return {use.design, use.block, assignment.index};
    case Assignment::Kind::call_variable:
      return {of_call, 0, assignment.index};
    case Assignment::Kind::field:
      return {of_signal, effects.outputs.back().signal, assignment.index};
    case Assignment::Kind::measure:
      break;
  }
  return {of_call, none, none};
}

std::optional<Influence::Key> Influence::key_of(const Expr& leaf, const Use& use) const {
  if (leaf.reads(Reads::variables)) {
    return leaf.op == Op::call_variable ? Key{of_call, 0, leaf.index}
                                        : Key{use.design, use.block, leaf.index};
  }
  return leaf.op == Op::field ? std::optional{Key{of_signal, use.signal, leaf.index}} : std::nullopt;
}

/// Whether a search tries every value of a draw, or every member of a population.
bool Influence::is_enumerated(const Expr& leaf, int design) const {
  if (leaf.op == Op::member) {
    return std::ranges::all_of(model_.sources, [&](const SourceModel& source) {
      return model_.design_of(source).member_stream == none ||
             static_cast<double>(source.population) <= max_enumerated;
    });
  }
  const bool is_uniform = leaf.op == Op::draw && leaf.distribution == Distribution::uniform_int &&
                          std::ranges::all_of(leaf.operands, &Expr::is_fixed);
  return (is_uniform || leaf.op == Op::pick) && std::ranges::all_of(model_.nodes, [&](const NodeModel& node) {
           if (node.design != design) {
             return true;
           }
           return is_uniform ? evaluate_fixed(leaf.operands[1], node.parameters) -
                                       evaluate_fixed(leaf.operands[0], node.parameters) <
                                   max_enumerated
                             : node.parameters.tables[leaf.operands[0].index].size() <= max_enumerated_values;
         });
}

unsigned Influence::origins_of(const Expr& expr, const Use& use) {
  if (const std::optional<Key> key = key_of(expr, use)) {
    return values_[*key].origins;
  }
  if (expr.op == Op::draw && expr.distribution == Distribution::chance) {
    return 0;
  }
  unsigned origins = 0;
  for (const Expr& operand : expr.operands) {
    origins |= origins_of(operand, use);
  }
  if ((expr.reads(Reads::chance) || expr.op == Op::member) && !is_enumerated(expr, use.design)) {
    origins |= numbers;
  }
  return origins | (expr.reads(Reads::clock) ? clock : 0U) | (expr.reads(Reads::load) ? load : 0U);
}

/// Marks the values that `expr` reads with what is needed of it. True if that is news.
bool Influence::spread(const Expr& expr, const Use& use, Value need) {
  bool changed = false;
  if (const std::optional<Key> key = key_of(expr, use)) {
    Value& value = values_[*key];
    changed = (need.steers && !value.steers) || (need.is_used && !value.is_used);
    value.steers |= need.steers;
    value.is_used |= need.is_used;
  }
  for (std::size_t i = 0; i < expr.operands.size(); ++i) {
    Value inner = need;
    inner.steers = has_index(expr) || (i == 0 && guards_a_risk(expr)) ||
                   (need.steers && !(expr.op == Op::draw && expr.distribution == Distribution::chance));
    // An argument, an index or a divisor can stop the run, whatever becomes of the result.
    inner.is_used =
        need.is_used || builtin_of(expr.op) != nullptr ||
        (expr.may_refuse() && (i + 1 == expr.operands.size() || operator_of(expr.op)->checks_result));
    changed = spread(expr.operands[i], use, inner) || changed;
  }
  return changed;
}

void Influence::conclude(const Expr& expr, const Use& use, bool steers) {
  if (const unsigned origins = steers ? origins_of(expr, use) : 0; origins != 0) {
    is_steered_by_numbers_ |= (origins & numbers) != 0;
    const char* what = (origins & numbers) != 0 ? "a random number, of which a few values are tried"
                       : (origins & load) != 0  ? "the load, to which only the explored calls add"
                       : (origins & clock) != 0 ? "the clock, of which not every reading is tried"
                                                : "values from a file, for which the initial ones stand";
    bounds_.insert(fmt::format("{} depends on {}", short_place(model_.files, use.place), what));
  }
  if (expr.reads(Reads::chance)) {
    const auto is_open = [&](const Expr& argument) { return origins_of(argument, use) != 0; };
    draws_[use.design][expr.index] = {expr.type, std::ranges::any_of(expr.operands, is_open)};
  }
  for (const Expr& operand : expr.operands) {
    conclude(operand, use,
             (has_index(expr) || (&operand == expr.operands.data() && guards_a_risk(expr))) && !steers);
  }
}

bool Influence::is_kept(const Key& key) const {
  const auto found = values_.find(key);
  // A shared block's time stamps differ after every way that a call can go. A bound names what they steer.
  const bool is_shared = key[0] >= 0 && model_.designs[key[0]].blocks[key[1]].is_shared;
  if (is_shared && found != values_.end() && (found->second.origins & clock) != 0 && !keeps_clock_ &&
      !has_natives_ && time_role_ != Role::steers) {
    return false;
  }
  return has_natives_ || (found != values_.end() &&
                          (found->second.steers || (found->second.is_used && found->second.origins == 0)));
}

Snapshot::Relevance Influence::relevance(const Runtime& runtime) const {
  const auto kept = [&](int kind, int owner, const auto& values) {
    std::vector<bool> flags(values.size());
    for (int i = 0; i < std::ssize(values); ++i) {
      flags[i] = is_kept({kind, owner, i});
    }
    return flags;
  };
  Snapshot::Relevance relevance{.call_variables = kept(of_call, 0, model_.call_variables),
                                .call_ids = reads_call_ids_};
  relevance.variables.resize(runtime.tracer.party_names.size());
  for (const Node& node : runtime.nodes) {
    for (const Unit& unit : node.units) {
      const std::vector<bool> flags = kept(node.model.design, unit.index, unit.block->variables);
      std::vector<std::vector<bool>>& by_state = relevance.variables[unit.party] =
          live_variables(node.design, unit.index);
      for (std::vector<bool>& live : by_state) {
        for (std::size_t i = 0; i < live.size(); ++i) {
          live[i] = has_natives_ || (live[i] && flags[i]);
        }
      }
      // A native block is at rest or not, whatever states its spec has.
      by_state.resize(std::max<std::size_t>(by_state.size(), 2), flags);
    }
  }
  for (int signal = 0; signal < std::ssize(model_.signals); ++signal) {
    relevance.fields.push_back(kept(of_signal, signal, model_.signals[signal].fields));
  }
  return relevance;
}

bool Influence::is_inert(int design, int index, int signal) const {
  const Block& block = model_.designs[design].blocks[index];
  const auto column = std::ranges::find(block.inputs, signal) - block.inputs.begin();
  bool is_inert = column != block.any_column();
  for (int row = 0; row < block.any_row() && is_inert; ++row) {
    is_inert = block.cell(row, static_cast<int>(column)) != none ||
               block.cell(block.any_row(), static_cast<int>(column)) != none;
  }
  for (const Rule& rule : block.rules) {
    if (rule.column == column) {
      is_inert = is_inert && rule.next == none && !rule.when && rule.kind != RuleKind::save;
      for (const Action& action : rule.actions) {
        const Effects effects = effects_of(action);
        is_inert = is_inert && effects.only_assigns() &&
                   std::ranges::all_of(effects.reads, [&](const Effects::Read& read) {
                     const Assignment& a = *read.assignment;
                     return a.kind == Assignment::Kind::measure ||
                            (a.kind == Assignment::Kind::variable && !matters(design, index, a.index));
                   });
      }
    }
  }
  return is_inert;
}

}  // namespace telsim::detail
