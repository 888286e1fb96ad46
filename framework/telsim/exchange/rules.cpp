// What a look in the table does not settle: conditions, computed costs, and signals with no transition.
#include <telsim/exchange/runtime.hpp>

#include <fmt/format.h>

#include <telsim/exchange/step.hpp>

namespace telsim::detail {

namespace {

void check_instructions(double instructions) {
  if (!(instructions >= 0)) {
    throw UsageError{
        fmt::format("a negative cost, {} instructions; bound it, as in max(0, ...)", instructions)};
  }
}

}  // namespace

[[gnu::noinline]] int Dispatcher::look_up(Unit& unit, Instance& instance, Call* call, Message* message,
                                          int column) {
  Step step{unit, instance, call, message};
  return unit.block->find_rule(instance.state, column, [&](int rule) {
    const ConditionCode when = unit.code.rules[rule].when;
    step.enter(rule, unit.rule_uses[rule].site);
    return when == nullptr || step.guarded([&] { return when(step); });
  });
}

/// Saves or discards a message that has no transition, at no cost. It leaves the call to the caller.
[[gnu::noinline]] void Dispatcher::pass_over(Message& message) {
  Unit& unit = *message.unit;
  Instance& instance = *message.instance;
  TraceEvent::Kind kind = TraceEvent::Kind::unhandled;
  if (message.rule >= 0) {
    kind = unit.code.rules[message.rule].kind == RuleKind::save ? TraceEvent::Kind::saved
                                                                : TraceEvent::Kind::ignored;
    ++unit.rule_uses[message.rule].count;
  } else if (message.rule != none) {
    kind = message.rule == NativeBlocks::saves ? TraceEvent::Kind::saved : TraceEvent::Kind::ignored;
  }
  const bool is_input = message.kind != Message::Kind::continuous;
  if (kind == TraceEvent::Kind::unhandled && is_input) {
    runtime_.incidents.count_unhandled(message);
  }
  if (is_traced_ && is_input) {
    runtime_.tracer.trace_message(kind, message,
                                  runtime_.tracer.keep(NativeBlocks::state_name(unit, instance)));
  }
  if (kind == TraceEvent::Kind::saved) {
    runtime_.backlogs.save(message);
    return;
  }
  if (message.is_revocable()) {
    detach(message, false);
  }
  runtime_.messages.free(message);
}

Nanoseconds Dispatcher::computed_service_time(Message& message, const Processor& processor) {
  Unit& unit = *message.unit;
  Step step{unit, *message.instance, message.call, &message};
  return step.guarded([&] {
    if (unit.native != nullptr) {
      const Verdict& verdict = runtime_.natives.verdict();
      check_instructions(verdict.cp);
      return Step::to_delay(processor.time_for(verdict.cp)) +
             Step::to_delay(verdict.seconds * nanoseconds_per_second);
    }
    const Rule& rule = unit.block->rules[message.rule];
    const RuleCode& code = unit.code.rules[message.rule];
    step.enter(message.rule, rule.cp_site);
    const double cost = code.cp_formula != nullptr ? code.cp_formula(step) : code.cp;
    if (rule.has_cost_as_time()) {
      return Step::to_delay(cost);
    }
    check_instructions(cost);
    return Step::to_delay(cost * processor.instruction_time);
  });
}

}  // namespace telsim::detail
