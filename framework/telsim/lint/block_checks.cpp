// What can be told from one block: its states, alternatives, costs and seizures.
#include <algorithm>

#include <fmt/format.h>

#include <telsim/lint/inspection.hpp>
#include <telsim/model/state_graph.hpp>

namespace telsim::detail {
namespace {

using Graph = std::vector<std::set<int>>;

std::vector<bool> reachable_from_initial(const Graph& graph) {
  std::vector<bool> is_reached(graph.size());
  is_reached[0] = true;
  for (std::vector<int> frontier{0}; !frontier.empty();) {
    const int state = frontier.back();
    frontier.pop_back();
    for (const int next : graph[state]) {
      if (!is_reached[next]) {
        is_reached[next] = true;
        frontier.push_back(next);
      }
    }
  }
  return is_reached;
}

/// A call that is left outside the initial state stalls. A shared block may stay anywhere.
void check_way_back(Inspection& inspection, const Block& block, const Graph& graph,
                    const std::vector<bool>& is_reached) {
  Graph reversed(graph.size());
  bool has_dead_end = false;
  for (int state = 0; state < std::ssize(graph); ++state) {
    for (const int next : graph[state]) {
      reversed[next].insert(state);
    }
    if (state != 0 && is_reached[state] && graph[state].empty()) {
      has_dead_end = true;
      inspection.warn(
          {"no-way-out", block.state_places[state],
           fmt::format(
               "{} has no way out of {}, so a call that gets there stalls; add a transition with `next: {}`",
               block.name, block.states[state], block.states[0])});
    }
  }
  const std::vector<bool> can_return = reachable_from_initial(reversed);
  for (std::size_t state = 0; state < graph.size() && !has_dead_end; ++state) {
    if (is_reached[state] && !can_return[state]) {
      inspection.warn(
          {"no-way-out", block.state_places[state],
           fmt::format("{0} has no way from {1} back to {2}, so a call that gets there stalls; add "
                       "a transition with `next: {2}`",
                       block.name, block.states[state], block.states[0])});
      return;
    }
  }
}

void check_states(Inspection& inspection, const Design& design, const Block& block) {
  Graph graph;
  for (int state = 0; state < std::ssize(block.states); ++state) {
    graph.push_back(states_after(block, state));
  }
  if (block.init != none) {
    for (const auto& [state, signals] : endings_of(design.routines[block.init].actions, 0)) {
      graph[0].insert(state);
    }
  }
  const std::vector<bool> is_reached = reachable_from_initial(graph);
  for (std::size_t state = 1; state < graph.size(); ++state) {
    inspection.judge(
        !is_reached[state],
        {"unreachable-state", block.state_places[state],
         fmt::format("{0} never gets to the state {1}; lead there with `next: {1}`, or remove it", block.name,
                     block.states[state])});
  }
  if (!block.is_shared) {
    check_way_back(inspection, block, graph, is_reached);
  }
}

void check_alternatives(Inspection& inspection, const Design& design, const Block& block) {
  for (const Rule& rule : block.rules) {
    if (!rule.when && rule.otherwise != none) {
      inspection.warn(
          {"unreachable-alternative", design.sites[block.rules[rule.otherwise].site],
           "this alternative is never taken, since the one before it has no `when`; give that one "
           "a `when`, or put it last"});
    }
  }
}

void check_costs(Inspection& inspection, const Design& design, const Block& block) {
  const auto costs = [](const Rule& rule) {
    return rule.cp && !(rule.cp->op == Op::constant && rule.cp->value == 0);
  };
  const auto rule = std::ranges::find_if(block.rules, costs);
  if (block.processor != none || rule == block.rules.end()) {
    return;
  }
  const auto central = std::ranges::find(design.processors, ProcessorKind::central, &ProcessorDesign::kind);
  inspection.warn(
      {"cp-without-processor", design.sites[rule->cp_site],
       central != design.processors.end()
           ? fmt::format(
                 "{} has `processor: none`, so its `cp` takes no time; write `processor: {}`, or remove `cp`",
                 block.name, central->name)
           : fmt::format("there is no central processor, so {}'s `cp` takes no time; add `processors: {{CP: "
                         "{{kind: central, instruction_time: 1us}}}}`, or remove `cp`",
                         block.name)});
}

void check_seizures(Inspection& inspection, const Design& design) {
  for_each_action(design, [&](const Action& action, const Effects& effects, int /*block*/) {
    if (!effects.seizes.empty() && !effects.makes(Effects::Output::Kind::grant) &&
        std::ranges::all_of(effects.branches, &Actions::empty)) {
      inspection.warn({"unchecked-seize", design.sites[action.site],
                       fmt::format("the call goes on as if it had a device even when {} has none free; add "
                                   "`then` and `else`, or `wait`",
                                   design.pools[effects.seizes.front()].name)});
    }
  });
}

void check_intervals(Inspection& inspection, const Design& design) {
  const auto changes = [](const Expr& part) { return part.reads(Reads::clock) || part.reads(Reads::load); };
  for (const SourceDesign& source : design.sources) {
    if (source.kind == SourceDesign::Kind::every && design.formulas[source.interval].expr.contains(changes)) {
      inspection.warn(
          {"stale-interval", design.formulas[source.interval].expr.place,
           "`every` is worked out at each call and holds until the next, however the time or the load "
           "changes in between; for a rate that changes, use `profile`"});
    }
  }
}

}  // namespace

void check_blocks(Inspection& inspection) {
  for (const Design& design : inspection.model.designs) {
    for (const Block& block : design.blocks) {
      if (block.native.empty()) {
        check_states(inspection, design, block);
        check_alternatives(inspection, design, block);
        check_costs(inspection, design, block);
      }
    }
    check_seizures(inspection, design);
    check_intervals(inspection, design);
  }
}

}  // namespace telsim::detail
