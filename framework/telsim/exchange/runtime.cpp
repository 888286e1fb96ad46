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
  int timer;
  int individual;

  void schedule() const {
    Runtime& runtime = *unit->runtime;
    const Nanoseconds period =
        runtime.evaluate_delay(*unit->node, unit->block->periodic[timer].duration, nullptr, individual);
    Engine::schedule_key(runtime.simulation(), runtime.now() + std::max<Nanoseconds>(period, 1), *this);
  }

  void operator()() const {
    schedule();
    unit->runtime->tick(*unit, individual, unit->block->periodic[timer].signal);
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
  for (Unit* unit : units_) {
    if (unit != nullptr && unit->is_array) {
      unit->first_party = tracer.add_individuals(*unit);
      loop_guard.add_individuals(unit->shared != nullptr ? unit->count : 0);
    }
  }
  for (Processor& processor : processors) {
    resized_processors_.insert(resized_processors_.end(), processor.model.is_resized ? 1 : 0, &processor);
  }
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
  std::vector<std::vector<int>> most_individuals(model.designs.size());
  for (const NodeModel& node : model.nodes) {
    std::vector<int>& most = most_individuals[node.design];
    most.resize(node.individuals.size());
    std::ranges::transform(most, node.individuals, most.begin(), std::ranges::max);
  }
  for (const Design& design : model.designs) {
    layouts.emplace_back(model, design, most_individuals[layouts.size()]);
  }
  std::deque<Node> made;
  for (int i = 0; i < std::ssize(model.nodes); ++i) {
    const int design = model.nodes[i].design;
    made.emplace_back(model, i, layouts[design], spec.code()[design], simulation(), directs_messages);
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
  unit.party = unit.first_party = tracer.add_party(unit.node->model.prefix + unit.block->name);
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
    if (const double cost =
            rule.cp * (unit.block->rules[i].has_cost_as_time() ? 1 : processor.instruction_time);
        rule.cp_formula == nullptr && rule.cp >= 0 && cost <= longest_time) {
      use.cost = Step::to_delay(cost);
      use.starts_from_table = rule.kind == RuleKind::transition && rule.when == nullptr && use.cost > 0;
    }
  }
}

void Runtime::initialise() {
  for (Unit* unit : shared_units_) {
    const Block& block = *unit->block;
    const bool starts_at_rest =
        block.setup == none && block.init == none && unit->native == nullptr && !unit->has_continuous;
    const int ticks = directs_messages ? 0 : static_cast<int>(block.periodic.size());
    for (int individual = 0; individual < unit->count && (!starts_at_rest || ticks != 0); ++individual) {
      if (!starts_at_rest) {
        initialise(*unit, calls.instance_of(*unit, nullptr, individual));
      }
      for (int timer = 0; timer < ticks; ++timer) {
        Tick{unit, timer, individual}.schedule();
      }
    }
  }
}

void Runtime::initialise(Unit& unit, Instance& instance) {
  dispatcher.run_routine(unit, instance, nullptr, unit.block->setup);
  dispatcher.run_routine(unit, instance, nullptr, unit.block->init);
  if (unit.native != nullptr) {
    Step step{unit, instance, nullptr, nullptr};
    natives.run(step);
    dispatcher.post_all(step.outbox, false);
  }
  backlogs.next_in_line(unit, instance, nullptr);
}

void Runtime::tick(Unit& unit, int individual, int signal) {
  Step step{unit, calls.instance_of(unit, nullptr, individual), nullptr, nullptr};
  step.compose(signal);
  step.draft().kind = Message::Kind::timeout;
  step.send_to_self();
  dispatcher.arrive(static_cast<Message&>(*step.outbox.pop_front()));
}

void Runtime::resize(Processor& processor, std::uint32_t servers) {
  if (is_traced && servers != processor.station.servers()) {
    tracer.trace({.kind = TraceEvent::Kind::resized,
                  .name = processor.model.name,
                  .detail = tracer.keep(std::to_string(servers))});
  }
  processor.station.set_servers(servers, false);
  if (!directs_messages && processor.station.waiting() + processor.station.interrupted().value() != 0) {
    simulation().schedule(0, [&station = processor.station] { station.set_servers(station.servers()); });
  }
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
      for (const int individual : unit->instances->used()) {
        if (Instance& instance = (*unit->instances)[individual]; instance.backlog != 0) {
          backlogs.free(instance);
        }
      }
      unit->instances->clear();
    }
    pools.clear();
    calls.clear();
  }
  calls.transfer(snapshot);
  for (Unit* unit : shared_units_) {
    unit->is_array ? transfer_individuals(snapshot, *unit)
                   : transfer_instance(snapshot, *unit, *unit->shared);
  }
  pools.transfer(snapshot);
  for (Processor* processor : resized_processors_) {
    std::uint32_t servers = processor->station.servers();
    snapshot.key(servers);
    processor->station.set_servers(servers);
  }
}

/// Only those that are not as they started, so that the state is small, and the same whoever has been used.
void Runtime::transfer_individuals(Snapshot& snapshot, Unit& unit) {
  const std::vector<bool>& matters = snapshot.relevance.variables[unit.party].front();
  const auto has_changed = [&](int individual) {
    Instance& instance = (*unit.instances)[individual];
    bool differs = instance.state != 0 || !backlogs.at(instance).saved.empty() || unit.native != nullptr;
    for (std::size_t i = 0; i < matters.size(); ++i) {
      differs = differs || (matters[i] && instance.variables()[i] != unit.instances->initial_variables()[i]);
    }
    return differs;
  };
  std::vector<int> changed;
  std::ranges::copy_if(unit.instances->used(), std::back_inserter(changed), has_changed);
  snapshot.list(changed, [&](int& individual) {
    snapshot.key(individual);
    transfer_instance(snapshot, unit, (*unit.instances)[individual]);
  });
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
