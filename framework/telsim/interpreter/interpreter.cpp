// Each case here has its twin in the C++ generator, which writes the same calls of Step in the same order.
#include <telsim/interpreter/interpreter.hpp>

#include <blocks/shipped.hpp>
#include <telsim/exchange/step.hpp>

namespace telsim::detail {
namespace {

double leaf_value(const Expr& expr, Step& step);

double value_of(const Expr& expr, Step& step) {
  return evaluate(expr, [&](const Expr& leaf) { return leaf_value(leaf, step); });
}

double element_of(const Expr& expr, Step& step) {
  return expr.operands.empty() ? 0 : value_of(expr.operands[0], step);
}

double draw_for(const Expr& expr, Step& step) {
  DrawArguments arguments{};
  for (std::size_t i = 0; i < expr.operands.size(); ++i) {
    arguments[i] = value_of(expr.operands[i], step);
  }
  return step.draw(expr.index, expr.distribution, arguments);
}

double leaf_value(const Expr& expr, Step& step) {
  switch (expr.op) {
    case Op::parameter:
      return step.parameter(expr.index);
    case Op::table:
      return step.table(expr.index, element_of(expr, step));
    case Op::variable:
      return step.variable(expr.index);
    case Op::call_variable:
      return step.call_variable(expr.index);
    case Op::field:
      return step.field(expr.index);
    case Op::now:
      return step.now();
    case Op::index:
      return step.index();
    case Op::sender_is:
      return step.sender_is(expr.index) ? 1 : 0;
    case Op::sender_index:
      return step.sender_index();
    case Op::pool_free:
      return step.pool_free(expr.index);
    case Op::pool_busy:
      return step.pool_busy(expr.index);
    case Op::processor_queue:
      return step.processor_queue(expr.index, element_of(expr, step));
    case Op::processor_busy_time:
      return step.processor_busy_time(expr.index, element_of(expr, step));
    case Op::processor_up:
      return step.processor_up(expr.index, element_of(expr, step)) ? 1 : 0;
    case Op::processor_count:
      return step.processor_count(expr.index);
    case Op::port_up:
      return (expr.operands.empty() ? step.port_up(expr.index)
                                    : step.port_up(expr.index, element_of(expr, step)))
                 ? 1
                 : 0;
    case Op::port_count:
      return step.port_count(expr.index);
    default:
      return draw_for(expr, step);
  }
}

double assigned_value(const Assignment& assignment, Step& step) {
  step.at(assignment.site);
  return value_of(assignment.value, step);
}

void run_assignments(const Action& action, Step& step) {
  for (const Assignment& assignment : action.assignments) {
    const double value = assigned_value(assignment, step);
    if (assignment.kind == Assignment::Kind::measure) {
      step.record(assignment.index, value);
    } else if (assignment.kind == Assignment::Kind::variable) {
      step.variable(assignment.index) = value;
    } else {
      step.call_variable(assignment.index) = value;
    }
  }
}

void run_send(const Action& action, Step& step) {
  Message& message =
      action.kind == Action::Kind::spawn ? step.compose_spawned(action.signal) : step.compose(action.signal);
  for (const Assignment& assignment : action.assignments) {
    const double value = assigned_value(assignment, step);
    const bool is_field = assignment.kind == Assignment::Kind::field;
    (is_field ? message.fields()[assignment.index] : step.spawned_variable(message, assignment.index)) =
        value;
  }
  step.at(action.site);
  if (action.after) {
    step.delay(message, value_of(*action.after, step));
  }
  if (action.kind == Action::Kind::rp) {
    step.order(action.job, message, action.subject, action.element ? value_of(*action.element, step) : 0);
  } else if (action.target.kind == Target::Kind::block) {
    step.send(message, action.target.index);
  } else if (action.target.kind == Target::Kind::sender) {
    step.reply(message);
  } else if (action.element) {
    step.send_out(message, action.target.index, value_of(*action.element, step));
  } else {
    step.send_out(message, action.target.index);
  }
}

int chosen_branch(const Action& action, Step& step) {
  std::array<double, most_branches> weights;
  for (std::size_t i = 0; i < action.weights.size(); ++i) {
    weights[i] = value_of(action.weights[i], step);
  }
  return step.choose(action.subject, std::span{weights}.first(action.weights.size()));
}

void execute(const Actions& actions, Step& step) {
  using enum Action::Kind;
  for (const Action& action : actions) {
    step.at(action.site);
    switch (action.kind) {
      case send:
      case rp:
      case spawn:
        run_send(action, step);
        break;
      case start:
        if (action.after) {
          step.start(action.subject, value_of(*action.after, step));
        } else {
          step.start(action.subject);
        }
        break;
      case stop:
        step.stop(action.subject);
        break;
      case assign:
        run_assignments(action, step);
        break;
      case decide:
        execute(action.branches[value_of(*action.condition, step) != 0 ? 0 : 1], step);
        break;
      case choose:
        execute(action.branches[chosen_branch(action, step)], step);
        break;
      case seize:
        execute(action.branches[step.seize(action.subject) ? 0 : 1], step);
        break;
      case seize_or_wait:
        step.seize_or_wait(action.subject, action.signal);
        break;
      case release:
        step.release(action.subject);
        break;
      case next:
        step.next(action.subject);
        break;
      case outcome:
        step.outcome(action.subject);
        break;
      case native:
        step.native(action.subject);
        break;
    }
  }
}

const Rule& rule_of(const Step& step) {
  return step.unit()->block->rules[step.running];
}

bool run_condition(Step& step) {
  const Rule& rule = rule_of(step);
  step.at(rule.when_site);
  return value_of(*rule.when, step) != 0;
}

double run_cost(Step& step) {
  return value_of(*rule_of(step).cp, step);
}

void run_actions(Step& step) {
  execute(rule_of(step).actions, step);
}

double run_formula(Step& step) {
  return value_of(step.node().design.formulas[step.running].expr, step);
}

void run_routine(Step& step) {
  execute(step.node().design.routines[step.running].actions, step);
}

RuleCode code_for(const Rule& rule) {
  const bool is_computed = rule.cp && rule.cp->op != Op::constant;
  return {.kind = rule.kind,
          .when = rule.when ? run_condition : nullptr,
          .cp = rule.cp && !is_computed ? rule.cp->value : 0,
          .cp_formula = is_computed ? run_cost : nullptr,
          .run = rule.actions.empty() ? nullptr : run_actions,
          .next = rule.next,
          .otherwise = rule.otherwise};
}

struct Tables {
  std::deque<std::vector<RuleCode>> rules;
  std::deque<std::vector<BlockCode>> blocks;
  std::deque<std::vector<FormulaCode>> formulas;
  std::deque<std::vector<RoutineCode>> routines;
  std::vector<DesignCode> designs;
};

}  // namespace

Spec interpret(std::shared_ptr<const Model> model) {
  const auto tables = std::make_shared<Tables>();
  for (const Design& design : model->designs) {
    std::vector<BlockCode>& blocks = tables->blocks.emplace_back();
    for (const Block& block : design.blocks) {
      std::vector<RuleCode>& rules = tables->rules.emplace_back();
      for (const Rule& rule : block.rules) {
        rules.push_back(code_for(rule));
      }
      blocks.push_back({block.table.data(), rules.data()});
    }
    tables->designs.push_back({blocks, tables->formulas.emplace_back(design.formulas.size(), run_formula),
                               tables->routines.emplace_back(design.routines.size(), run_routine)});
  }
  return Spec{std::move(model), {tables, tables->designs.data()}}.with(shipped_natives());
}

}  // namespace telsim::detail
