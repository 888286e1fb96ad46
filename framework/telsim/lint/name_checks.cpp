// What is declared against what is used.
#include <algorithm>
#include <set>

#include <fmt/format.h>

#include <telsim/lint/inspection.hpp>

namespace telsim::detail {
namespace {

/// What the actions and expressions of one design refer to.
class Uses {
 public:
  explicit Uses(const Design& design) {
    for_each_action(design, [&](const Action& action, const Effects& effects, int block) {
      add(effects, block, design.sites[action.site]);
    });
    for (int block = 0; block < std::ssize(design.blocks); ++block) {
      processors.insert(design.blocks[block].processor);
      for (const Rule& rule : design.blocks[block].rules) {
        read(rule.when, block);
        read(rule.cp, block);
      }
    }
    for (const Formula& formula : design.formulas) {
      read(formula.expr, formula.block);
    }
  }

  bool reads(Op op, int index, int block = none) const { return reads_.contains({op, index, block}); }

  std::map<int, Place> seizures;  ///< The first of each pool.
  std::map<int, Place> releases;
  std::set<int> processors;
  std::set<int> measures;
  bool gives_outcome = false;

 private:
  void add(const Effects& effects, int block, Place place) {
    std::ranges::for_each(effects.seizes, [&](int pool) { seizures.emplace(pool, place); });
    std::ranges::for_each(effects.releases, [&](int pool) { releases.emplace(pool, place); });
    for (const Effects::Output& output : effects.outputs) {
      processors.insert(output.kind == Flow::Kind::rp_job ? output.equipment : none);
    }
    gives_outcome = gives_outcome || effects.gives_outcome;
    for (const auto& [expr, use, assignment] : effects.reads) {
      read(*expr, block);
      measures.insert(
          assignment != nullptr && assignment->kind == Assignment::Kind::measure ? assignment->index : none);
    }
  }

  void read(const std::optional<Expr>& expr, int block) {
    if (expr) {
      read(*expr, block);
    }
  }

  void read(const Expr& expr, int block) {
    reads_.emplace(expr.op, expr.index, expr.op == Op::variable ? block : none);
    for (const Expr& operand : expr.operands) {
      read(operand, block);
    }
  }

  std::set<std::tuple<Op, int, int>> reads_;
};

class NameChecks {
 public:
  explicit NameChecks(Inspection& inspection)
      : inspection_{inspection},
        model_{inspection.model},
        uses_(model_.designs.begin(), model_.designs.end()) {}

  void check() {
    if (model_.nodes.size() > 1) {
      check_ports();
    }
    if (inspection_.has_native_code) {
      return;
    }
    for (std::size_t design = 0; design < uses_.size(); ++design) {
      check_design(model_.designs[design], uses_[design]);
    }
    // One part of a network, checked alone, may leave these to the others.
    if (model_.nodes.size() > 1 || model_.designs.front().ports.empty()) {
      check_pools();
      check_calls();
    }
  }

 private:
  void judge_unused(bool is_unused, Place place, std::string_view kind, const std::string& name,
                    std::string_view fault) {
    inspection_.judge(
        is_unused, {"unused", place, fmt::format("the {} {} {}; use it, or remove it", kind, name, fault)});
  }

  void check_design(const Design& design, const Uses& uses) {
    // A setting may have replaced the expression that used a parameter.
    const bool has_settings = std::ranges::any_of(model_.files, &SourceFile::is_setting);
    for (const Parameter& parameter : design.parameters) {
      judge_unused(!parameter.is_used && !has_settings, parameter.place, "parameter", parameter.name,
                   "changes nothing");
    }
    for (int i = 0; i < std::ssize(design.processors); ++i) {
      // Hardware may be waiting for a block to be moved there.
      const ProcessorDesign& processor = design.processors[i];
      judge_unused(processor.kind != ProcessorKind::hardware && !uses.processors.contains(i), processor.place,
                   "processor", processor.name, "gets no work");
    }
    for (int block = 0; block < std::ssize(design.blocks); ++block) {
      const std::vector<Variable>& variables = design.blocks[block].variables;
      for (int i = 0; i < std::ssize(variables); ++i) {
        judge_unused(!uses.reads(Op::variable, i, block), variables[i].place, "variable", variables[i].name,
                     "is never read");
      }
    }
    for (int i = 0; i < std::ssize(design.measures); ++i) {
      const MeasureDesign& measure = design.measures[i];
      judge_unused(measure.is_recorded && !uses.measures.contains(i), measure.place, "measure", measure.name,
                   "is never recorded");
    }
  }

  /// Nodes may share a pool, so that one seizes and another releases.
  void check_pools() {
    std::set<int> seized;
    std::set<int> released;
    for (const NodeModel& node : model_.nodes) {
      for (const auto& [pool, place] : uses_[node.design].seizures) {
        seized.insert(node.pools[pool]);
      }
      for (const auto& [pool, place] : uses_[node.design].releases) {
        released.insert(node.pools[pool]);
      }
    }
    for (const FlowNode& group : inspection_.flow.groups) {
      const Uses& uses = uses_[group.design];
      const std::vector<PoolDesign>& pools = model_.designs[group.design].pools;
      for (int i = 0; i < std::ssize(pools); ++i) {
        const int pool = model_.nodes[group.nodes.first].pools[i];
        if (uses.seizures.contains(i) && !released.contains(pool)) {
          inspection_.warn(
              {"never-released", uses.seizures.at(i),
               fmt::format("{0} is seized but never released, so these calls stall; add {{release: {0}}}",
                           pools[i].name)});
        }
        if (uses.releases.contains(i)) {
          inspection_.judge(!seized.contains(pool),
                            {"never-seized", uses.releases.at(i),
                             fmt::format("{0} is released but never seized, which would stop the run; add "
                                         "{{seize: {0}}}, or remove this",
                                         pools[i].name)});
        }
        judge_unused(!seized.contains(pool) && !released.contains(pool), pools[i].place, "pool",
                     pools[i].name, "is never seized");
      }
    }
  }

  void check_calls() {
    for (int i = 0; i < std::ssize(model_.call_variables); ++i) {
      const bool is_read =
          i == model_.run.class_variable ||
          std::ranges::any_of(uses_, [&](const Uses& uses) { return uses.reads(Op::call_variable, i); });
      judge_unused(!is_read, model_.call_variables[i].place, "variable",
                   "call." + model_.call_variables[i].name, "is never read");
    }
    if (!model_.sources.empty() && std::ranges::none_of(uses_, &Uses::gives_outcome)) {
      inspection_.warn(
          {"no-outcome", model_.design_of(model_.sources.front()).place,
           "no action gives an outcome, so every call counts as stalled; add {outcome: completed} "
           "where a call is done"});
    }
  }

  /// A node at the edge of a network rightly leaves ports open that others of its kind have connected.
  void check_ports() {
    for (const FlowNode& group : inspection_.flow.groups) {
      const std::vector<Port>& ports = model_.designs[group.design].ports;
      const auto nodes = std::span{model_.nodes}.subspan(group.nodes.first, group.nodes.count);
      for (int port = 0; port < std::ssize(ports); ++port) {
        const bool is_open =
            std::ranges::all_of(nodes, [&](const NodeModel& node) { return node.ports[port].empty(); });
        inspection_.judge(
            is_open && !uses_[group.design].reads(Op::port_count, port),
            {"unconnected-port", ports[port].place,
             fmt::format(
                 "nothing is connected to the port {}{}; add it to a `connect` under `links`, or remove it",
                 group.name.empty() ? "" : group.name + ".", ports[port].name)});
      }
    }
  }

  Inspection& inspection_;
  const Model& model_;
  std::vector<Uses> uses_;
};

}  // namespace

void check_names(Inspection& inspection) {
  NameChecks{inspection}.check();
}

}  // namespace telsim::detail
