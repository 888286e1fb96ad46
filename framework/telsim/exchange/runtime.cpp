// Building the runtime, and what all its parts use.
#include <telsim/exchange/runtime.hpp>

#include <fmt/format.h>

#include <telsim/exchange/failures.hpp>
#include <telsim/exchange/name_index.hpp>
#include <telsim/exchange/native_unit.hpp>
#include <telsim/exchange/step.hpp>
#include <telsim/exchange/traffic.hpp>

namespace telsim::detail {
namespace {

std::size_t most_fields(const Model& model) {
  std::size_t most = 0;
  for (const Signal& signal : model.signals) {
    most = std::max(most, signal.fields.size());
  }
  return most;
}

Link::Direction make_direction(Simulation& simulation, const LinkModel& link, const std::string& suffix) {
  return {link.bit_rate > 0 ? std::make_unique<Station>(simulation, link.name + suffix) : nullptr,
          Stream{simulation, "links." + link.name + suffix + ".loss"}};
}

void note_fixed_services(Unit& unit) {
  for (std::size_t i = 0; unit.processor->is_central && i < unit.block->rules.size(); ++i) {
    const RuleCode& rule = unit.code.rules[i];
    const double length = rule.cp * unit.processor->instruction_time;
    if (rule.kind == RuleKind::transition && rule.when == nullptr && rule.cp_formula == nullptr &&
        rule.cp >= 0 && length <= longest_time) {
      unit.rule_uses[i].fixed_service = Step::to_delay(length);
    }
  }
}

/// A faulty one is left to fail where it is used, with the time and the call.
Nanoseconds fixed_delay_of(const Expr& expr, const ParameterValues& parameters) {
  if (!expr.is_fixed() || expr.contains([](const Expr& part) { return part.op == Op::index; })) {
    return none;
  }
  try {
    return Step::to_delay(evaluate_fixed(expr, parameters));
  } catch (const UsageError&) {
    return none;
  }
}

/// The signals of a shared block's `periodic`: due at fixed times, however late the last was served.
struct Tick {
  Unit* unit;
  const Timer* timer;

  void schedule() const {
    Runtime& runtime = *unit->runtime;
    const Nanoseconds period = std::max<Nanoseconds>(runtime.evaluate_delay(*unit->node, timer->duration), 1);
    runtime.simulation().schedule_key(runtime.now() + period, *this);
  }

  void operator()() const {
    schedule();
    unit->runtime->arrive(unit->runtime->make_tick(*unit, timer->signal));
  }
};

}  // namespace

Runtime::Runtime(Simulation& simulation, const Spec& spec, const Options& options)
    : Component{simulation, spec.name()},
      model{spec.model()},
      observer{options.observer},
      director{options.director},
      directs_messages{options.directs_messages},
      measures(model.measures.size()),
      messages_{sizeof(Message) + most_fields(model) * sizeof(double)},
      has_fields_{most_fields(model) != 0},
      most_messages_{model.run.max_calls * 4} {
  simulation.use_nanoseconds();
  for (const Design& design : model.designs) {
    layouts_.emplace_back(model, design);
  }
  for (int i = 0; i < std::ssize(model.nodes); ++i) {
    const int design = model.nodes[i].design;
    nodes.emplace_back(model, i, layouts_[design], spec.code()[design], simulation);
  }
  call_variables_at_ = sizeof(Call) + layouts_.front().leg_size;
  calls_ = RecordPool{call_variables_at_ + model.call_variables.size() * sizeof(double)};
  counts_.outcomes.resize(model.outcomes.size());
  build_equipment();
  traffic = std::make_unique<Traffic>(*this);
  bind_natives(spec.natives());
  if (!directs_messages) {
    simulation.schedule(0, [this] { initialise(); });
  }
  if (options.has_traffic) {
    failures_ = std::make_unique<Failures>(*this);
    traffic->begin();
  }
}

Runtime::~Runtime() {
  // Its events are still in the list, and would use it.
  simulation().fail(std::make_exception_ptr(UsageError{
      fmt::format("the exchange '{}' has been destroyed; keep it as long as its Simulation runs", name())}));
  while (!guests.empty()) {
    guests.back()->depart();
  }
  // Stations look at their jobs when they go, so they must go before the messages.
  processors.clear();
  links.clear();
}

int Runtime::add_party(std::string name) {
  party_names.push_back(std::move(name));
  return static_cast<int>(party_names.size()) - 1;
}

void Runtime::build_equipment() {
  for (const ProcessorModel& processor : model.processors) {
    processors.emplace_back(simulation(), processor, model.design_of(processor)).party =
        add_party(processor.name);
    nodes[processor.node].processors.push_back(&processors.back());
  }
  for (const PoolModel& pool : model.pools) {
    pools.push_back({.size = pool.size, .party = add_party(pool.name)});
  }
  for (const LinkModel& link : model.links) {
    links.push_back(
        {link,
         {make_direction(simulation(), link, ".forward"), make_direction(simulation(), link, ".back")}});
  }
  for (Node& node : nodes) {
    for (const Formula& formula : node.design.formulas) {
      node.fixed_delays.push_back(fixed_delay_of(formula.expr, node.model.parameters));
    }
    for (Unit& unit : node.units) {
      unit.runtime = this;
      unit.party = add_party(node.model.prefix + unit.block->name);
      if (unit.block->processor != none && !directs_messages) {
        unit.processor = &processors[node.model.processors[unit.block->processor].first];
        note_fixed_services(unit);
      }
    }
  }
}

void Runtime::initialise() {
  for (Node& node : nodes) {
    for (Unit& unit : node.units) {
      if (unit.shared == nullptr) {
        continue;
      }
      run_routine(unit, *unit.shared, nullptr, unit.block->setup);
      run_routine(unit, *unit.shared, nullptr, unit.block->init);
      if (unit.native != nullptr) {
        Step step{unit, *unit.shared, nullptr, nullptr};
        run_native(step);
        post_all(step.outbox, false);
      }
      next_in_line(unit, *unit.shared, nullptr);
      if (!directs_messages) {
        for (const Timer& timer : unit.block->periodic) {
          Tick{&unit, &timer}.schedule();
        }
      }
    }
  }
}

Message& Runtime::make_tick(Unit& unit, int signal) {
  Step step{unit, *unit.shared, nullptr, nullptr};
  Message& message = step.compose(signal);
  message.kind = Message::Kind::timeout;
  step.send(message, unit.index);
  step.outbox.remove(message);
  return message;
}

void Runtime::run_routine(Unit& unit, Instance& instance, Call* call, int routine) {
  if (routine != none) {
    Step step{unit, instance, call, nullptr};
    step.guarded([&] { step.routine(routine); });
    change_state(step);
    post_all(step.outbox, false);
  }
}

double Runtime::evaluate(Node& node, int formula) {
  Step step{*this, node, nullptr};
  return step.guarded([&] { return step.formula(formula); });
}

Nanoseconds Runtime::work_out_delay(Node& node, int formula, Call* call, int element) {
  Step step{*this, node, call};
  step.element = element;
  return step.guarded([&] { return Step::to_delay(step.formula(formula)); });
}

void Runtime::fail(Place place, const Call* call, std::string_view who, std::string_view what) const {
  const std::string which = call != nullptr && call->id != 0 ? fmt::format("call {}", call->id) : "no call";
  throw RunError{show_at(model.files, place, fmt::format("run-time error: {}", what)) +
                 fmt::format("  at time {}, {}{}{}",
                             format_value(static_cast<double>(now()), duration_type, 15), which,
                             who.empty() ? "" : ", ", who)};
}

void Runtime::fail_overloaded(std::int64_t limit, std::string_view what) const {
  std::string longest;
  std::int64_t most = 0;
  const auto consider = [&](const std::string& name, std::int64_t waiting) {
    if (waiting > most) {
      most = waiting;
      longest = fmt::format(" The longest queue is at {}, with {} waiting.", name, waiting);
    }
  };
  visit_queues(consider);
  if (const auto due = static_cast<std::int64_t>(simulation().pending_events()); due > most) {
    longest += fmt::format(" {} delayed signals, timers and arrivals are waiting for their time.", due);
  }
  throw OverloadError{fmt::format(
      "{}: run-time error: at time {}, more than {} {} under way, so the run stops before memory runs out.{} "
      "If the model is overloaded, lower the load or give the queue a capacity; if this many are meant, "
      "raise `run.max_calls`.",
      model.files.front().path, format_value(static_cast<double>(now()), duration_type), limit, what,
      longest)};
}

/// A call that a process started may end before any signal of it has arrived.
std::string_view Runtime::signal_name(int signal) const {
  return signal != none ? std::string_view{model.signals[signal].name} : "none";
}

Incident Runtime::incident_at(const Unit& unit, Instance& instance, int signal, const Call* call) const {
  const Place place = unit.native != nullptr ? unit.block->place : unit.block->state_places[instance.state];
  return {.block = party_names[unit.party],
          .state = state_name(unit, instance),
          .signal = std::string{signal_name(signal)},
          .place = short_place(model.files, place),
          .first_call = call != nullptr ? call->id : 0,
          .first_time = simulation().now()};
}

void Runtime::trace(TraceEvent event) const {
  event.time = now();
  observer->observe(event);
}

[[gnu::noinline]] void Runtime::trace_message(TraceEvent::Kind kind, const Message& message) const {
  trace(event_for(kind, message));
}

TraceEvent Runtime::event_for(TraceEvent::Kind kind, const Message& message) const {
  TraceEvent event{.kind = kind,
                   .call = message.call != nullptr ? message.call->id : 0,
                   .name = "continuous",
                   .from = party_names[message.origin],
                   .to = party_names[message.unit->party],
                   .message = message.serial};
  if (message.kind == Message::Kind::rp_job) {
    event.name = model.signals[message.rule].name;
    std::swap(event.from, event.to);
  } else if (message.signal != none) {
    event.name = model.signals[message.signal].name;
  }
  return event;
}

void Runtime::reset_statistics() {
  const double time = simulation().now();
  since_ = time;
  counts_ = {.outcomes = std::vector<OutcomeCount>(model.outcomes.size())};
  measures.assign(measures.size(), {});
  for (CpUse& use : cp_by_task) {
    use.count = 0;
    use.seconds = 0;
  }
  for (Processor& processor : processors) {
    processor.dropped.assign(processor.dropped.size(), 0);
    processor.down.reset(time);
  }
  for (Pool& pool : pools) {
    for (Level* level : {&pool.busy, &pool.waiting, &pool.down}) {
      level->reset(time);
    }
    pool.seizures = pool.refusals = pool.grants = 0;
    pool.total_wait = 0;
  }
  for (Link& link : links) {
    link.down.reset(time);
    for (Link::Direction& direction : link.directions) {
      direction = {std::move(direction.transmitter), direction.losses};
    }
  }
  for (Node& node : nodes) {
    for (Unit& unit : node.units) {
      for (RuleUse& use : unit.rule_uses) {
        use = {.fixed_service = use.fixed_service};
      }
    }
  }
}

}  // namespace telsim::detail
