#include <telsim/exchange/runtime.hpp>

#include <fmt/format.h>

#include <telsim/exchange/failures.hpp>
#include <telsim/exchange/name_index.hpp>
#include <telsim/exchange/step.hpp>
#include <telsim/exchange/traffic.hpp>

namespace telsim::detail {
namespace {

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
    Engine::schedule_key(runtime.simulation(), runtime.now() + period, *this);
  }

  void operator()() const {
    schedule();
    unit->runtime->tick(*unit, timer->signal);
  }
};

}  // namespace

Runtime::Runtime(Simulation& simulation, const Spec& spec, const Options& options)
    : Component{simulation, spec.name()},
      model{spec.model()},
      director{options.director},
      is_traced{options.observer != nullptr},
      directs_messages{options.directs_messages},
      nodes{make_nodes(spec)},
      tracer{*this, options.observer},
      natives{*this, spec.natives()},
      processors{make_processors()} {
  for (Node& node : nodes) {
    for (const Formula& formula : node.design.formulas) {
      node.fixed_delays.push_back(fixed_delay_of(formula.expr, node.model.parameters));
    }
    std::ranges::for_each(node.units, [&](Unit& unit) { connect(unit); });
  }
  traffic = std::make_unique<Traffic>(*this);
  if (!directs_messages) {
    simulation.schedule(0, [this] { initialise(); });
  }
  if (options.has_traffic) {
    failures = std::make_unique<Failures>(*this);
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
}

std::deque<Node> Runtime::make_nodes(const Spec& spec) {
  simulation().use_nanoseconds();
  for (const Design& design : model.designs) {
    layouts.emplace_back(model, design);
  }
  std::deque<Node> made;
  for (int i = 0; i < std::ssize(model.nodes); ++i) {
    const int design = model.nodes[i].design;
    made.emplace_back(model, i, layouts[design], spec.code()[design], simulation());
  }
  return made;
}

std::deque<Processor> Runtime::make_processors() {
  std::deque<Processor> made;
  for (const ProcessorModel& processor : model.processors) {
    made.emplace_back(simulation(), processor, model.design_of(processor)).party =
        tracer.add_party(processor.name);
    nodes[processor.node].processors.push_back(&made.back());
  }
  return made;
}

void Runtime::connect(Unit& unit) {
  unit.runtime = this;
  unit.party = tracer.add_party(unit.node->model.prefix + unit.block->name);
  units_.resize(unit.party);
  units_.push_back(&unit);
  shared_units_.insert(shared_units_.end(), unit.shared != nullptr ? 1 : 0, &unit);
  if (unit.block->processor == none) {
    return;
  }
  Processor& processor = processors[unit.node->model.processors[unit.block->processor].first];
  unit.home = &processor;
  unit.processor = directs_messages ? nullptr : &processor;
  for (std::size_t i = 0; processor.is_central && i < unit.block->rules.size(); ++i) {
    const RuleCode& rule = unit.code.rules[i];
    RuleUse& use = unit.rule_uses[i];
    if (const double cost = rule.cp * processor.instruction_time;
        rule.cp_formula == nullptr && rule.cp >= 0 && cost <= longest_time) {
      use.cost = Step::to_delay(cost);
      use.starts_from_table = rule.kind == RuleKind::transition && rule.when == nullptr && use.cost > 0;
    }
  }
}

void Runtime::initialise() {
  for (Unit* unit : shared_units_) {
    dispatcher.run_routine(*unit, *unit->shared, nullptr, unit->block->setup);
    dispatcher.run_routine(*unit, *unit->shared, nullptr, unit->block->init);
    if (unit->native != nullptr) {
      Step step{*unit, *unit->shared, nullptr, nullptr};
      natives.run(step);
      dispatcher.post_all(step.outbox, false);
    }
    backlogs.next_in_line(*unit, *unit->shared, nullptr);
    for (std::size_t i = 0; i < unit->block->periodic.size() && !directs_messages; ++i) {
      Tick{unit, &unit->block->periodic[i]}.schedule();
    }
  }
}

void Runtime::tick(Unit& unit, int signal) {
  Step step{unit, *unit.shared, nullptr, nullptr};
  step.compose(signal);
  step.draft().kind = Message::Kind::timeout;
  step.send_draft(unit.index);
  dispatcher.arrive(static_cast<Message&>(*step.outbox.pop_front()));
}

double Runtime::evaluate(Node& node, int formula) {
  Step step{*this, node, nullptr};
  return step.guarded([&] { return step.formula(formula); });
}

Nanoseconds Runtime::compute_delay(Node& node, int formula, Call* call, int element) {
  Step step{*this, node, call};
  step.element = element;
  return step.guarded([&] { return step.formula_as_delay(formula); });
}

void Runtime::reset_statistics() {
  measured_since = simulation().now();
  dispatcher.signals = 0;
  calls.reset_statistics();
  incidents.reset_statistics();
  measures.reset_statistics();
  pools.reset_statistics();
  links.reset_statistics();
  for (CpUse& use : cp_by_task) {
    use.count = 0;
    use.seconds = 0;
  }
  for (Processor& processor : processors) {
    processor.dropped.assign(processor.dropped.size(), 0);
    processor.down.reset(measured_since);
  }
  for (Unit* unit : units_) {
    for (std::size_t i = 0; unit != nullptr && i < unit->rule_uses.size(); ++i) {
      unit->rule_uses[i].count = 0;
      unit->rule_uses[i].cp_time = 0;
    }
  }
}

void Runtime::transfer(Snapshot& snapshot) {
  assert(directs_messages);
  if (snapshot.is_restoring()) {
    for (Unit* unit : shared_units_) {
      if (unit->shared->backlog != 0) {
        backlogs.free(*unit->shared);
      }
      unit->shared->is_busy = false;
      std::fill_n(&unit->timer(*unit->shared, 0), unit->block->timers.size(), nullptr);
    }
    pools.clear();
    calls.clear();
  }
  calls.transfer(snapshot);
  for (Unit* unit : shared_units_) {
    transfer_instance(snapshot, *unit, *unit->shared);
  }
  pools.transfer(snapshot);
}

void Runtime::transfer_instance(Snapshot& snapshot, Unit& unit, Instance& instance) {
  snapshot.key(instance.state);
  snapshot.numbers(instance.variables(), snapshot.relevance.variables[unit.party][instance.state]);
  if (unit.native != nullptr) {
    int state = NativeBlocks::state_number(unit, instance);
    snapshot.key(state);
  }
  if (unit.can_save) {
    backlogs.transfer(snapshot, instance);
  }
}

void Runtime::transfer_reference(Snapshot& snapshot, Unit*& unit, bool matters) const {
  int party = unit != nullptr ? unit->party : none;
  snapshot.whole(party, matters);
  unit = party != none ? units_[party] : nullptr;
}

}  // namespace telsim::detail
