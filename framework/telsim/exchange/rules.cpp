// What a look in the table does not settle: conditions, computed costs, and signals with no transition.
#include <telsim/exchange/runtime.hpp>

#include <fmt/format.h>

#include <telsim/exchange/step.hpp>

namespace telsim::detail {

[[gnu::noinline]] int Runtime::look_up(Unit& unit, Instance& instance, Call* call, Message* message,
                                       int column) {
  Step step{unit, instance, call, message};
  return unit.block->find_rule(instance.state, column, [&](int rule) {
    const ConditionCode when = unit.code.rules[rule].when;
    step.running = rule;
    return when == nullptr || step.guarded([&] { return when(step); });
  });
}

[[gnu::noinline]] void Runtime::guard_against_loop(const Message& message) {
  const Block& block = *message.unit->block;
  const int state = message.instance->state;
  Place place = block.state_places[state];
  if (message.unit->native == nullptr) {
    const int column =
        message.signal != none ? message.unit->columns[message.signal] : block.continuous_column();
    const int rule = block.first_rule(state, column);
    place = rule != none ? message.unit->node->design.sites[block.rules[rule].site] : place;
  }
  const auto stop = [&](std::string_view what) {
    fail(place, message.call,
         fmt::format("block {}, state {}, signal {}", party_names[message.unit->party], block.states[state],
                     event_for(TraceEvent::Kind::signal, message).name),
         what);
  };
  if (steps_left_ < 0) {
    stop(
        "time never advances: signals go round in a loop that takes no time; give a step in it a `cp` cost "
        "or "
        "an `after` delay, or a way out");
  }
  if (runs_until_idle && ++steps_without_calls_ > most_steps_without_calls) {
    stop(
        "this block goes on with no calls left to come, so the run would never end; give `run` a `duration`");
  }
}

/// Saves or discards a message that has no transition, at no cost. It leaves the call to the caller.
[[gnu::noinline]] void Runtime::pass_over(Message& message) {
  Unit& unit = *message.unit;
  Instance& instance = *message.instance;
  TraceEvent::Kind kind = TraceEvent::Kind::unhandled;
  if (unit.native != nullptr) {
    kind = message.rule == native_saves     ? TraceEvent::Kind::saved
           : message.rule == native_ignores ? TraceEvent::Kind::ignored
                                            : kind;
  } else if (message.rule != none) {
    kind = unit.code.rules[message.rule].kind == RuleKind::save ? TraceEvent::Kind::saved
                                                                : TraceEvent::Kind::ignored;
    ++unit.rule_uses[message.rule].count;
  }
  const bool is_input = message.kind != Message::Kind::continuous;
  if (kind == TraceEvent::Kind::unhandled && is_input) {
    count_unhandled(message);
  }
  if (observer != nullptr && is_input) {
    TraceEvent event = event_for(kind, message);
    event.detail = *trace_texts_.insert(state_name(unit, instance)).first;
    trace(event);
  }
  if (kind == TraceEvent::Kind::saved) {
    save(message);
    return;
  }
  if (message.is_revocable()) {
    detach(message);
  }
  discard(message);
}

void Runtime::count_unhandled(const Message& message) {
  ++counts_.unhandled;
  const Unit& unit = *message.unit;
  const auto [entry, is_new] = counts_.unhandled_signals.try_emplace(
      {unit.party, state_number(unit, *message.instance), message.signal});
  if (is_new) {
    entry->second = incident_at(unit, *message.instance, message.signal, message.call);
  }
  ++entry->second.count;
}

Nanoseconds Runtime::computed_service_time(Message& message, const Processor& processor) {
  Unit& unit = *message.unit;
  Step step{unit, *message.instance, message.call, &message};
  step.running = message.rule;
  return step.guarded([&] {
    double instructions = native_instructions_;
    step.at(unit.block->site);
    if (unit.native == nullptr) {
      const RuleCode& rule = unit.code.rules[message.rule];
      step.at(unit.block->rules[message.rule].cp_site);
      instructions = rule.cp_formula != nullptr ? rule.cp_formula(step) : rule.cp;
    }
    if (!(instructions >= 0)) {
      throw UsageError{
          fmt::format("a negative cost, {} instructions; bound it, as in max(0, ...)", instructions)};
    }
    return Step::to_delay(instructions * processor.instruction_time);
  });
}

}  // namespace telsim::detail
