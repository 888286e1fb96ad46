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

void address(Step& step, std::string_view to, const SendOptions& options) {
  for (const auto& [name, value] : options.set) {
    if (step.draft().call == step.current_call()) {
      throw UsageError{"the option `set` is for the new call of a spawn; otherwise use set()"};
    }
    const int index = names(step).call_variables[name];
    step.set_spawned(index, to_kept(value, step.runtime().model.call_variables[index].type));
  }
  set_fields(step, options.with);
  if (options.after) {
    step.delay(*options.after * nanoseconds_per_second);
  }
  const int port = local(step).ports.find(to);
  if (options.index && port == none) {
    throw UsageError{
        fmt::format("an index picks one of a port's links, and {} is no port; leave it out", to)};
  }
  if (to == "sender") {
    message_of(step);
    step.reply();
  } else if (port == none) {
    step.send_draft(to == "self" ? step.unit()->index : local(step).blocks[to]);
  } else if (options.index) {
    step.send_over(port, *options.index);
  } else {
    step.send_out(port);
  }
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
    if (call != step.current_call()) {
      step.runtime().calls.free(*call);
    } else if (call != nullptr) {
      --call->under_way;
    }
    throw;
  }
}

/// An argument as it is kept until the action is performed.
template <class Argument>
using Kept = std::conditional_t<std::is_same_v<Argument, std::string_view>, std::string, Argument>;

}  // namespace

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
  return step_->runtime().tracer.party_names[step_->unit()->party];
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

double Transition::get(std::string_view name) const {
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
  return step_->seize(local(*step_).pools[pool]);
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
    step.compose(names(step).signals[name]);
    send_or_discard(step, [&] { address(step, target, given); });
  };
  perform(action, signal, to, options);
}

void BlockActions::spawn(std::string_view signal, std::string_view to, const SendOptions& options) {
  const auto action = [](Step& step, std::string_view name, std::string_view target,
                         const SendOptions& given) {
    step.compose_spawned(names(step).signals[name]);
    send_or_discard(step, [&] { address(step, target, given); });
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
  const auto action = [](Step& step, std::string_view name, std::string_view grant) {
    step.seize_or_wait(local(step).pools[name], names(step).signals[grant]);
  };
  perform(action, pool, signal);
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
