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
  if (type.is_boolean) {
    return value != 0 ? 1 : 0;
  }
  return type == duration_type ? std::round(value * nanoseconds_per_second) : value * report_scale(type);
}

std::pair<double&, Type> variable(Step& step, std::string_view name) {
  constexpr std::string_view prefix = "call.";
  if (name.starts_with(prefix)) {
    const int index = names(step).call_variables[name.substr(prefix.size())];
    return {step.call_variable(index), step.runtime().model.call_variables[index].type};
  }
  const std::vector<Variable>& variables = step.unit()->block->variables;
  const int index = find_in(variables, name, "variable");
  return {step.variable(index), variables[index].initial.type};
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

void address(Step& step, Message& message, std::string_view to, const SendOptions& options) {
  const std::vector<Field>& fields = step.runtime().model.signals[message.signal].fields;
  for (const auto& [name, value] : options.with) {
    const int index = find_in(fields, name, "field");
    message.fields()[index] = to_kept(value, fields[index].type);
  }
  if (options.after) {
    step.delay(message, *options.after * nanoseconds_per_second);
  }
  const int port = local(step).ports.find(to);
  if (options.index && port == none) {
    throw UsageError{
        fmt::format("an index picks one of a port's links, and {} is no port; leave it out", to)};
  }
  if (to == "sender") {
    message_of(step);
    step.reply(message);
  } else if (port == none) {
    step.send(message, to == "self" ? step.unit()->index : local(step).blocks[to]);
  } else if (options.index) {
    step.send_out(message, port, *options.index);
  } else {
    step.send_out(message, port);
  }
}

/// A process may catch the error and go on, so a message that cannot be sent must not keep its call going.
template <class Send>
void send_or_discard(Step& step, Message& message, const Send& send) {
  try {
    send();
  } catch (const UsageError&) {
    Call* call = message.call;
    step.runtime().discard(message);
    if (call != step.current_call()) {
      step.runtime().discard_call(*call);
    } else if (call != nullptr) {
      --call->under_way;
    }
    throw;
  }
}

}  // namespace

Simulation& Transition::simulation() const {
  return step_.runtime().simulation();
}

double Transition::now() const {
  return step_.now() / nanoseconds_per_second;
}

std::uint64_t Transition::call() const {
  return step_.current_call() != nullptr ? step_.current_call()->id : 0;
}

const std::string& Transition::block() const {
  return step_.runtime().party_names[step_.unit()->party];
}

std::string_view Transition::signal() const {
  const Message* message = step_.message();
  if (message == nullptr || message->signal == none) {
    return {};
  }
  return step_.runtime().model.signals[message->signal].name;
}

std::string_view Transition::sender() const {
  if (step_.message() == nullptr) {
    return {};
  }
  return step_.node().design.party_name(step_.message()->sender);
}

double Transition::field(std::string_view name) const {
  const std::vector<Field>& fields = step_.runtime().model.signals[message_of(step_).signal].fields;
  const int index = find_in(fields, name, "field");
  return step_.field(index) / report_scale(fields[index].type);
}

double Transition::parameter(std::string_view name) const {
  const int index = local(step_).parameters[name];
  const Parameter& parameter = step_.node().design.parameters[index];
  if (parameter.is_table) {
    throw UsageError{fmt::format("the parameter '{}' is a table; pass one of its elements instead", name)};
  }
  return step_.parameter(index) / report_scale(parameter.type);
}

double Transition::get(std::string_view name) const {
  const auto [value, type] = variable(step_, name);
  return value / report_scale(type);
}

bool Transition::has_setting(std::string_view name) const {
  return index_named(step_.unit()->block->settings, name) != none;
}

const std::string& Transition::setting_text(std::string_view name) const {
  const std::vector<NativeSetting>& settings = step_.unit()->block->settings;
  return settings[find_in(settings, name, "setting")].text;
}

double Transition::setting(std::string_view name) const {
  const std::vector<NativeSetting>& settings = step_.unit()->block->settings;
  const NativeSetting& setting = settings[find_in(settings, name, "setting")];
  if (setting.formula == none) {
    throw UsageError{fmt::format("the setting '{}' must be a value, but is '{}'", name, setting.text)};
  }
  return step_.formula(setting.formula) /
         report_scale(step_.node().design.formulas[setting.formula].expr.type);
}

void Transition::set(std::string_view name, double value) {
  const auto [stored, type] = variable(step_, name);
  stored = to_kept(value, type);
}

void Transition::send(std::string_view signal, std::string_view to, const SendOptions& options) {
  Message& message = step_.compose(names(step_).signals[signal]);
  send_or_discard(step_, message, [&] { address(step_, message, to, options); });
}

void Transition::spawn(std::string_view signal, std::string_view to, const SendOptions& options) {
  Message& message = step_.compose_spawned(names(step_).signals[signal]);
  send_or_discard(step_, message, [&] { address(step_, message, to, options); });
}

void Transition::rp(std::string_view job, std::string_view processor, std::string_view answer, int index) {
  const int regional = local(step_).processors[processor];
  if (step_.node().design.processors[regional].kind == ProcessorKind::central) {
    throw UsageError{fmt::format("{} is a central processor; an RP job goes to a regional one", processor)};
  }
  const int name = names(step_).signals[job];
  Message& message = step_.compose(answer.empty() ? none : names(step_).signals[answer]);
  send_or_discard(step_, message, [&] { step_.order(name, message, regional, index); });
}

void Transition::start(std::string_view timer, std::optional<double> after) {
  const int index = timer_named(step_, timer);
  if (after) {
    step_.start(index, *after * nanoseconds_per_second);
  } else if (step_.unit()->block->timers[index].duration != none) {
    step_.start(index);
  } else {
    throw UsageError{fmt::format("the timer '{}' has no duration; give it one under `timers`", timer)};
  }
}

void Transition::stop(std::string_view timer) {
  step_.stop(timer_named(step_, timer));
}

bool Transition::seize(std::string_view pool) {
  return step_.seize(local(step_).pools[pool]);
}

void Transition::seize(std::string_view pool, std::string_view signal) {
  step_.seize_or_wait(local(step_).pools[pool], names(step_).signals[signal]);
}

void Transition::release(std::string_view pool) {
  step_.release(local(step_).pools[pool]);
}

void Transition::outcome(std::string_view name) {
  step_.outcome(names(step_).outcomes[name]);
}

void Transition::record(std::string_view measure, double value) {
  const int index = local(step_).measures[measure];
  step_.record(index, value * report_scale(step_.node().design.measures[index].type));
}

}  // namespace telsim
