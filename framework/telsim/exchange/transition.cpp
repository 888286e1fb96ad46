#include <telsim/exchange/transition.hpp>

#include <fmt/format.h>

#include <telsim/exchange/name_index.hpp>
#include <telsim/exchange/step.hpp>
#include <telsim/io/nearest.hpp>

namespace telsim {
namespace {

using namespace detail;

const NameIndex& names(const Step& step) {
  return NameIndex::of(step.runtime());
}

const NameIndex::Local& local(const Step& step) {
  return names(step).in(step.node());
}

/// For the short lists of one block or signal.
template <class Items>
int find_in(const Items& items, std::string_view name, std::string_view kind) {
  const int index = index_named(items, name);
  if (index == none) {
    throw UsageError{fmt::format("C++ code names the {} '{}', but there is none; {}", kind, name,
                                 suggest(name, names_of(items)))};
  }
  return index;
}

double to_kept(double value, Type type) {
  if (!std::isfinite(value)) {
    throw UsageError{fmt::format("C++ code gives {} to a variable or field; give a finite number", value)};
  }
  if (const Enumeration* named = type.enumeration()) {
    return static_cast<double>(checked_index(value, named->values.size(), "the enum " + named->name));
  }
  if (type.is_boolean()) {
    return value != 0 ? 1 : 0;
  }
  return type == duration_type ? std::round(value * nanoseconds_per_second) : value * report_scale(type);
}

struct FoundVariable {
  bool is_of_call;
  int index;
  Type type;
};

FoundVariable variable_named(const Step& step, std::string_view name) {
  constexpr std::string_view prefix = "call.";
  if (name.starts_with(prefix)) {
    const int index = names(step).call_variables[name.substr(prefix.size())];
    return {true, index, step.runtime().model.call_variables[index].type};
  }
  const std::vector<Variable>& variables = step.unit()->block->variables;
  const int index = find_in(variables, name, "variable");
  return {false, index, variables[index].initial.type};
}

int timer_named(const Step& step, std::string_view name) {
  const int signal = names(step).signals.find(name);
  std::vector<std::string> known;
  const std::vector<Timer>& timers = step.unit()->block->timers;
  for (int i = 0; i < std::ssize(timers); ++i) {
    if (timers[i].signal == signal) {
      return i;
    }
  }
  known.reserve(timers.size());
  for (const Timer& timer : timers) {
    known.push_back(step.runtime().model.signals[timer.signal].name);
  }
  throw UsageError{fmt::format("C++ code names '{}', which is not among the block's `timers`; {}", name,
                               suggest(name, known))};
}

const Message& message_of(const Step& step) {
  if (step.message() == nullptr || step.message()->signal == none) {
    throw UsageError{"there is no signal here, so it has neither fields nor a sender"};
  }
  return *step.message();
}

void set_fields(Step& step, const NamedValues& with) {
  for (const auto& [name, value] : with) {
    if (step.draft().signal == none) {
      throw UsageError{"`with` gives the fields of the answer, and this job has none; name the answer"};
    }
    const std::vector<Field>& fields = step.runtime().model.signals[step.draft().signal].fields;
    const int index = find_in(fields, name, "field");
    step.set_field(index, to_kept(value, fields[index].type));
  }
}

/// Fills in the draft, and sends it to one receiver.
void fill_and_send(Step& step, std::string_view to, const SendOptions& options) {
  const std::optional<int>& index = options.index;
  set_fields(step, options.with);
  if (options.after) {
    step.delay(*options.after * nanoseconds_per_second);
  }
  if (const int port = local(step).ports.find(to); port != none) {
    index ? step.send_over(port, *index) : step.send_out(port);
    return;
  }
  const int block = to == "sender" ? none : to == "self" ? step.unit()->index : local(step).blocks[to];
  const bool is_array = block != none && step.node().units[block].is_array;
  if (index && !is_array) {
    throw UsageError{
        fmt::format("an index picks one of a port's links or of a block's individuals, and {} is no port "
                    "and has no `count`; leave it out",
                    to)};
  }
  if (block == none) {
    message_of(step);
    step.reply();
  } else if (index) {
    step.send_to_individual(block, *index);
  } else if (to == "self") {
    step.send_to_self();
  } else if (is_array) {
    throw UsageError{fmt::format("{} has individuals; say which with `index`, or give `to_all`", to)};
  } else {
    step.send_draft(block);
  }
}

/// Nothing unless `name` is such a value as "trunks.free".
std::optional<double> load_named(const Step& step, std::string_view name, int index) {
  const std::size_t dot = name.rfind('.');
  const std::string_view member = dot != std::string_view::npos ? name.substr(dot + 1) : "";
  if (const int pool = local(step).pools.find(name.substr(0, dot)); pool != none) {
    for (const auto& [word, read] : {std::pair{"free", &Step::pool_free},
                                     {"busy", &Step::pool_busy},
                                     {"queue", &Step::pool_queue},
                                     {"size", &Step::pool_size}}) {
      if (member == word) {
        return (step.*read)(pool, index);
      }
    }
    return member == "least_loaded" ? std::optional{step.pool_least_loaded(pool)} : std::nullopt;
  }
  const int processor = local(step).processors.find(name.substr(0, dot));
  if (processor != none && (member == "queue" || member == "servers")) {
    return member == "queue" ? step.processor_queue(processor, index)
                             : step.processor_servers(processor, index);
  }
  return processor != none && member == "least_loaded" ? std::optional{step.processor_least_loaded(processor)}
                                                       : std::nullopt;
}

/// A process may catch the error and go on, so a message that cannot be sent must not keep its call going.
template <class Send>
void send_or_discard(Step& step, const Send& send) {
  Message& message = step.draft();
  try {
    send();
  } catch (const UsageError&) {
    Call* call = message.call;
    step.runtime().messages.free(message);
    if (call != nullptr && --call->under_way == 0 && call->id == 0) {
      step.runtime().calls.free(*call);
    }
    throw;
  }
}

void send_all(Step& step, int signal, std::string_view to, const SendOptions& options, bool is_spawn) {
  if (!options.set.empty() && !is_spawn) {
    throw UsageError{"the option `set` is for the new call of a spawn; otherwise use set()"};
  }
  if ((options.call && is_spawn) || (options.to_all && (options.index || to == "sender"))) {
    throw UsageError{
        "the option `call` is not for a spawn, and `to_all` goes with neither `index` nor \"sender\"; leave "
        "it out"};
  }
  std::vector<std::pair<int, double>> variables;
  for (const auto& [name, value] : options.set) {
    const int index = names(step).call_variables[name];
    variables.emplace_back(index, to_kept(value, step.runtime().model.call_variables[index].type));
  }
  std::size_t receivers = 1;
  if (const int port = local(step).ports.find(to); options.to_all && port != none) {
    receivers = std::max<std::size_t>(step.node().model.ports[port].size(), 1);
  } else if (options.to_all) {
    receivers = step.node().units[to == "self" ? step.unit()->index : local(step).blocks[to]].count;
  }

  if (is_spawn) {
    step.spawn();
    std::ranges::for_each(variables,
                          [&](const auto& variable) { step.set_spawned(variable.first, variable.second); });
  } else if (options.call && !step.find_call(signal, static_cast<double>(*options.call))) {
    return;
  }
  SendOptions each = options;
  for (std::size_t i = 0; i < receivers; ++i) {
    is_spawn || options.call ? step.compose_for_other_call(signal) : step.compose(signal);
    if (options.to_all) {
      each.index = static_cast<int>(i);
    }
    send_or_discard(step, [&] { fill_and_send(step, to, each); });
  }
}

/// An argument as it is kept until the action is performed.
template <class Argument>
using Kept = std::conditional_t<std::is_same_v<Argument, std::string_view>, std::string, Argument>;

}  // namespace

void detail::ask_for(Step& step, std::string_view pool, const SeizeOptions& options) {
  step.ask(local(step).pools[pool]);
  std::ranges::for_each(options.or_else,
                        [&](const std::string& other) { step.or_else(local(step).pools[other]); });
  const auto is_array = [&](int asked) { return step.runtime().model.pools[asked].is_array; };
  if (std::ranges::any_of(step.runtime().pools.demand().pools, is_array) != options.index.has_value()) {
    throw UsageError{
        fmt::format("a seizure has an `index` if, and only if, its pool is an array; mend that of {}", pool)};
  }
  step.ask_element(options.index.value_or(0));
  step.ask_devices(options.devices);
  step.ask_to_leave(options.leave);
  step.ask_with_priority(options.priority);
  step.ask_to_preempt(options.preempt.empty() ? none : names(step).signals[options.preempt]);
}

Simulation& Transition::simulation() const {
  return step_->runtime().simulation();
}

double Transition::now() const {
  return step_->now() / nanoseconds_per_second;
}

std::uint64_t Transition::call() const {
  return step_->current_call() != nullptr ? step_->current_call()->id : 0;
}

const std::string& Transition::block() const {
  const Tracer& tracer = step_->runtime().tracer;
  const Unit& unit = *step_->unit();
  return unit.is_array ? tracer.keep(std::string{tracer.name_of(unit, step_->element)})
                       : tracer.party_names[unit.party];
}

std::string_view Transition::signal() const {
  const Message* message = step_->message();
  if (message == nullptr || message->signal == none) {
    return {};
  }
  return step_->runtime().model.signals[message->signal].name;
}

std::string_view Transition::sender() const {
  if (step_->message() == nullptr) {
    return {};
  }
  return step_->node().design.party_name(step_->message()->sender);
}

int Transition::index() const {
  return step_->element;
}

int Transition::sender_index() const {
  return message_of(*step_).sender_element;
}

double Transition::named_value(std::string_view name) const {
  std::vector<std::string> known;
  std::set<double> found;
  for (const Enumeration& one : step_->runtime().model.enums) {
    for (std::size_t i = 0; i < one.values.size(); ++i) {
      if (name == known.emplace_back(one.name + "." + one.values[i]) || name == one.values[i]) {
        found.insert(static_cast<double>(i));
      }
    }
  }
  if (found.size() != 1) {
    throw UsageError{fmt::format("C++ code names the value '{}', which {} has; {}", name,
                                 found.empty() ? "no enum" : "more than one enum", suggest(name, known))};
  }
  return *found.begin();
}

double Transition::field(std::string_view name) const {
  const std::vector<Field>& fields = step_->runtime().model.signals[message_of(*step_).signal].fields;
  const int index = find_in(fields, name, "field");
  return step_->field(index) / report_scale(fields[index].type);
}

double Transition::parameter(std::string_view name) const {
  const int index = local(*step_).parameters[name];
  const Parameter& parameter = step_->node().design.parameters[index];
  if (parameter.is_table) {
    throw UsageError{fmt::format("the parameter '{}' is a table; pass one of its elements instead", name)};
  }
  return step_->parameter(index) / report_scale(parameter.type);
}

double Transition::parameter(std::string_view name, double index) const {
  const int table = local(*step_).parameters[name];
  return step_->table(table, index) / report_scale(step_->node().design.parameters[table].type);
}

double Transition::get(std::string_view name, int index) const {
  const std::optional<double> load = load_named(*step_, name, index);
  return load ? *load : get(name);
}

double Transition::get(std::string_view name) const {
  if (const std::optional<double> load =
          name.find('.') != std::string_view::npos ? load_named(*step_, name, 0) : std::nullopt) {
    return *load;
  }
  const auto [is_of_call, index, type] = variable_named(*step_, name);
  return (is_of_call ? step_->call_variable(index) : step_->variable(index)) / report_scale(type);
}

bool Transition::has_setting(std::string_view name) const {
  return index_named(step_->unit()->block->settings, name) != none;
}

const std::string& Transition::setting_text(std::string_view name) const {
  const std::vector<NativeSetting>& settings = step_->unit()->block->settings;
  return settings[find_in(settings, name, "setting")].text;
}

double Transition::setting(std::string_view name) const {
  const std::vector<NativeSetting>& settings = step_->unit()->block->settings;
  const NativeSetting& setting = settings[find_in(settings, name, "setting")];
  if (setting.formula == none) {
    throw UsageError{fmt::format("the setting '{}' must be a value, but is '{}'", name, setting.text)};
  }
  return step_->formula(setting.formula) /
         report_scale(step_->node().design.formulas[setting.formula].expr.type);
}

bool Transition::seize(std::string_view pool) {
  return seize(pool, SeizeOptions{});
}

bool Transition::seize(std::string_view pool, const SeizeOptions& options) {
  ask_for(*step_, pool, options);
  return step_->seize_asked();
}

template <class Action, class... Arguments>
void BlockActions::perform(Action action, const Arguments&... arguments) {
  if (step_ != nullptr) {
    action(*step_, arguments...);
  } else {
    hand_over([action, ... kept = Kept<Arguments>(arguments)](BlockActions& transition) {
      action(*transition.step_, kept...);
    });
  }
}

void BlockActions::set(std::string_view name, double value) {
  const auto action = [value](Step& step, std::string_view variable) {
    const auto [is_of_call, index, type] = variable_named(step, variable);
    is_of_call ? step.set_in_call(index, to_kept(value, type)) : step.set(index, to_kept(value, type));
  };
  perform(action, name);
}

void BlockActions::send(std::string_view signal, std::string_view to, const SendOptions& options) {
  const auto action = [](Step& step, std::string_view name, std::string_view target,
                         const SendOptions& given) {
    send_all(step, names(step).signals[name], target, given, false);
  };
  perform(action, signal, to, options);
}

void BlockActions::spawn(std::string_view signal, std::string_view to, const SendOptions& options) {
  const auto action = [](Step& step, std::string_view name, std::string_view target,
                         const SendOptions& given) {
    send_all(step, names(step).signals[name], target, given, true);
  };
  perform(action, signal, to, options);
}

void BlockActions::rp(std::string_view job, std::string_view processor, std::string_view answer, int index,
                      const NamedValues& with) {
  const auto action = [index](Step& step, std::string_view name, std::string_view target,
                              std::string_view reply, const NamedValues& fields) {
    const int regional = local(step).processors[target];
    if (step.node().design.processors[regional].kind == ProcessorKind::central) {
      throw UsageError{fmt::format("{} is a central processor; an RP job goes to a regional one", target)};
    }
    const int signal = names(step).signals[name];
    step.compose(reply.empty() ? none : names(step).signals[reply]);
    send_or_discard(step, [&] {
      set_fields(step, fields);
      step.order(signal, regional, index);
    });
  };
  perform(action, job, processor, answer, with);
}

void BlockActions::start(std::string_view timer, std::optional<double> after) {
  const auto action = [after](Step& step, std::string_view name) {
    const int index = timer_named(step, name);
    if (after) {
      step.start_after(index, *after * nanoseconds_per_second);
    } else if (step.unit()->block->timers[index].duration != none) {
      step.start(index);
    } else {
      throw UsageError{fmt::format("the timer '{}' has no duration; give it one under `timers`", name)};
    }
  };
  perform(action, timer);
}

void BlockActions::stop(std::string_view timer) {
  perform([](Step& step, std::string_view name) { step.stop(timer_named(step, name)); }, timer);
}

void BlockActions::seize(std::string_view pool, std::string_view signal) {
  seize(pool, signal, {});
}

void BlockActions::seize(std::string_view pool, std::string_view signal, const SeizeOptions& options) {
  const auto action = [](Step& step, std::string_view name, std::string_view grant,
                         const SeizeOptions& given) {
    ask_for(step, name, given);
    step.seize_asked_or_wait(names(step).signals[grant]);
  };
  perform(action, pool, signal, options);
}

void BlockActions::release_any(const std::vector<std::string>& pools) {
  const auto action = [](Step& step, const std::vector<std::string>& named) {
    step.ask(local(step).pools[named.empty() ? "" : named.front()]);
    std::ranges::for_each(named, [&](const std::string& name) { step.or_else(local(step).pools[name]); });
    step.release_asked();
  };
  perform(action, pools);
}

void BlockActions::resize(std::string_view name, std::int64_t size, std::optional<int> index) {
  const auto action = [size, index](Step& step, std::string_view named) {
    index ? step.select(*index) : step.select_all();
    const int processor = local(step).processors.find(named);
    processor != none ? step.resize_processor(processor, static_cast<double>(size))
                      : step.resize_pool(local(step).pools[named], static_cast<double>(size));
  };
  perform(action, name);
}

void BlockActions::release(std::string_view pool) {
  perform([](Step& step, std::string_view name) { step.release(local(step).pools[name]); }, pool);
}

void BlockActions::outcome(std::string_view name) {
  perform([](Step& step, std::string_view given) { step.outcome(names(step).outcomes[given]); }, name);
}

void BlockActions::record(std::string_view measure, double value) {
  const auto action = [value](Step& step, std::string_view name) {
    const int index = local(step).measures[name];
    step.record(index, value * report_scale(step.node().design.measures[index].type));
  };
  perform(action, measure);
}

}  // namespace telsim
