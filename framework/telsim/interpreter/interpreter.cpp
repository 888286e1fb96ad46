#include <telsim/interpreter/interpreter.hpp>

#include <blocks/shipped.hpp>
#include <telsim/exchange/step.hpp>
#include <telsim/lowering/lowering.hpp>

namespace telsim::detail {
namespace {

void execute(const Statements& statements, Step& step) {
  for (const Statement& statement : statements) {
    step.at(statement.site);
    const double value = statement.term(step);
    if (statement.branches.empty()) {
      continue;
    }
    if (statement.repeats) {
      for (double again = value; again != 0; again = statement.term(step)) {
        execute(statement.branches.front(), step);
      }
    } else {
      execute(
          statement.branches[static_cast<std::size_t>(statement.term.type.is_boolean() ? value == 0 : value)],
          step);
    }
  }
}

const LoweredRule& rule_of(const Step& step) {
  return step.unit()->code.lowered[step.running];
}

bool run_condition(Step& step) {
  const Statement& when = *rule_of(step).when;
  step.at(when.site);
  return when.term(step) != 0;
}

double run_cost(Step& step) {
  return (*rule_of(step).cp)(step);
}

void run_actions(Step& step) {
  execute(rule_of(step).body, step);
}

double run_formula(Step& step) {
  return step.node().code.lowered->formulas[step.running](step);
}

void run_routine(Step& step) {
  execute(step.node().code.lowered->routines[step.running], step);
}

RuleCode code_for(const Rule& rule, const LoweredRule& lowered) {
  return {.kind = rule.kind,
          .when = lowered.when ? run_condition : nullptr,
          .cp = lowered.fixed_cp,
          .cp_formula = lowered.cp ? run_cost : nullptr,
          .run = lowered.body.empty() ? nullptr : run_actions,
          .next = rule.next,
          .otherwise = rule.otherwise};
}

struct Tables {
  std::deque<LoweredDesign> lowered;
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
    const LoweredDesign& lowered = tables->lowered.emplace_back(lower(design));
    std::vector<BlockCode>& blocks = tables->blocks.emplace_back();
    for (const Block& block : design.blocks) {
      const std::vector<LoweredRule>& own = lowered.rules[blocks.size()];
      std::vector<RuleCode>& rules = tables->rules.emplace_back();
      std::ranges::transform(block.rules, own, std::back_inserter(rules), code_for);
      blocks.push_back({block.table.data(), rules.data(), own.data()});
    }
    tables->designs.push_back({blocks, tables->formulas.emplace_back(design.formulas.size(), run_formula),
                               tables->routines.emplace_back(design.routines.size(), run_routine), &lowered});
  }
  return Spec{std::move(model), {tables, tables->designs.data()}}.with(shipped_natives());
}

}  // namespace telsim::detail
