#include <telsim/explore/liveness.hpp>

#include <telsim/model/effects.hpp>

namespace telsim::detail {
namespace {

/// What one rule does with its block's variables.
struct Flow {
  void read(const Expr& expr) {
    expr.contains([&](const Expr& part) {
      if (part.op == Op::variable && !is_set[part.index]) {
        is_read[part.index] = true;
      }
      return false;
    });
  }

  std::vector<bool> is_read;  // Before it is set.
  std::vector<bool> is_set;   // On every way.
  std::vector<int> next_states;
};

void follow(const Actions& actions, const std::vector<const Expr*>& durations, Flow& flow) {
  for (const Action& action : actions) {
    const Effects effects = effects_of(action);
    for (const Effects::Read& read : effects.reads) {
      flow.read(*read.expr);
      if (read.assignment != nullptr && read.assignment->kind == Assignment::Kind::variable) {
        flow.is_set[read.assignment->index] = true;
      }
    }
    if (effects.stops != none && !effects.outputs.empty()) {
      flow.read(*durations[effects.stops]);
    }
    flow.next_states.insert(flow.next_states.end(), effects.next_state != none ? 1 : 0, effects.next_state);
    const std::vector<bool> is_set_before = flow.is_set;
    for (const Actions* branch : effects.branches) {
      follow(*branch, durations, flow);
      flow.is_set = is_set_before;
    }
  }
}

}  // namespace

std::vector<std::vector<bool>> live_variables(const Design& design, int index) {
  const Block& block = design.blocks[index];
  const std::vector<bool> nothing(block.variables.size());
  const Expr no_duration;
  std::vector<const Expr*> durations;
  for (const Timer& timer : block.timers) {
    durations.push_back(timer.duration != none ? &design.formulas[timer.duration].expr : &no_duration);
  }
  std::vector<Flow> flows;
  for (const Rule& rule : block.rules) {
    Flow& flow = flows.emplace_back(Flow{nothing, nothing});
    flow.read(rule.when.value_or(no_duration));
    flow.read(rule.cp.value_or(no_duration));
    follow(rule.actions, durations, flow);
  }

  std::vector live(block.states.size(), nothing);
  const auto spread = [&](const Rule& rule, const Flow& flow, int state) {
    bool changed = false;
    for (std::size_t variable = 0; variable < nothing.size(); ++variable) {
      const auto is_live_in = [&](int next) -> bool { return live[next][variable]; };
      const bool is_needed_later = is_live_in(rule.next != none ? rule.next : state) ||
                                   std::ranges::any_of(flow.next_states, is_live_in);
      if (!live[state][variable] && (flow.is_read[variable] || (is_needed_later && !flow.is_set[variable]))) {
        live[state][variable] = changed = true;
      }
    }
    return changed;
  };
  for (bool changed = !nothing.empty(); std::exchange(changed, false);) {
    for (std::size_t i = 0; i < flows.size(); ++i) {
      const Rule& rule = block.rules[i];
      for (const int row : rule.rows) {
        const bool is_any = row == block.any_row();
        for (int state = is_any ? 0 : row; state < (is_any ? row : row + 1); ++state) {
          changed = spread(rule, flows[i], state) || changed;
        }
      }
    }
  }
  return live;
}

}  // namespace telsim::detail
