#include <telsim/exchange/step.hpp>

#include <fmt/format.h>

namespace telsim::detail {

void Step::fail(std::string_view what) const {
  std::string who;
  if (unit_ != nullptr) {
    who = fmt::format("block {}", runtime_.tracer.name_of(*unit_, element));
    if (unit_->native == nullptr) {
      who += ", state " + unit_->block->states[instance_->state];
    }
    if (message_ != nullptr && message_->signal != none) {
      who += ", signal " + runtime_.model.signals[message_->signal].name;
    }
  } else if (origin != none) {
    who = "source " + runtime_.tracer.party_names[origin];
  }
  runtime_.fail(first_site_ != none ? node_.design.sites[first_site_ + site_offset_] : unit_->block->place,
                call_, who, what);
}

void Step::reject_delay(double duration) {
  if (duration < 0) {
    throw UsageError{fmt::format("a negative delay, {}; bound it, as in max(0s, ...)",
                                 format_value(duration, duration_type))};
  }
  throw UsageError{
      fmt::format("a delay of {} is past the longest, 63 years", format_value(duration, duration_type))};
}

void Step::reject_without_call(const char* need) {
  throw UsageError{
      fmt::format("{} needs a call, and there is none here: a shared block's init and timers "
                  "carry none. Start one with `spawn`",
                  need)};
}

void Step::reject_callless_signal(const Message& message) const {
  throw UsageError{
      fmt::format("this signal carries no call, so it can go only to a shared block, which {} is "
                  "not; use `spawn` to start a call, or `call` to reach one",
                  runtime_.tracer.party_names[message.unit->party])};
}

void Step::trace_sent(Message& message) const {
  message.serial = runtime_.tracer.next_serial();
  TraceEvent event = runtime_.tracer.event_for(TraceEvent::Kind::sent, message);
  event.cause = message_ != nullptr ? message_->serial : 0;
  event.duration = message.where == Message::Where::outbox ? message.delay : 0;
  if (message.kind == Message::Kind::rp_job || message.origin != own_party()) {
    event.from = runtime_.tracer.name_of_party(own_party());
  }
  runtime_.tracer.trace(event);
}

[[gnu::noinline]] void Step::trace(TraceEvent event) const {
  event.cause = message_ != nullptr ? message_->serial : 0;
  runtime_.tracer.trace_in(*unit_, element, call_, event);
}

bool Step::reads_as_up(Decision::Kind kind, int subject, int failures) const {
  if (runtime_.director == nullptr) {
    return failures == 0;
  }
  const std::array weights{failures == 0 ? 0.0 : 1.0, failures == 0 ? 1.0 : 0.0};
  return runtime_.director->decide({kind, &node_, subject, weights, call_, failures == 0 ? 1 : 0}) == 1;
}

double Step::table(ParameterId id, double which) const {
  const std::vector<double>& values = node_.model.parameters.tables[id];
  return values[checked_index(which, values.size(), node_.design.parameters[id].name)];
}

double Step::now() const noexcept {
  const Nanoseconds time = runtime_.now();
  return static_cast<double>(runtime_.director == nullptr ? time : runtime_.director->clock(time));
}

Processor& Step::processor_at(int processor, double which) const {
  const Range range = node_.model.processors[processor];
  const std::size_t offset =
      which == 0 ? 0 : checked_index(which, range.count, node_.design.processors[processor].name);
  return *node_.processors[range.first - node_.model.processors.front().first + offset];
}

double Step::processor_queue(ProcessorId processor, double which) const {
  const Processor& read = processor_at(processor, which);
  // In a `when` or a `cp`, the job that is being started may still stand in the queue.
  const bool counts_itself = message_ != nullptr && unit_->processor == &read &&
                             message_->stage() == Job::Stage::waiting && !message_->is_continuation();
  return static_cast<double>(read.station.queue_length() - (counts_itself ? 1 : 0));
}

double Step::processor_servers(ProcessorId id, double which) const {
  const std::uint32_t servers = processor_at(id, which).station.servers();
  if (servers == Station::unlimited) {
    throw UsageError{
        fmt::format("{} has no limit on its servers; give it `servers`", node_.design.processors[id].name)};
  }
  return servers;
}

double Step::processor_least_loaded(ProcessorId id) const noexcept {
  const Range range = node_.model.processors[id];
  const auto elements =
      std::span{node_.processors}.subspan(range.first - node_.model.processors.front().first, range.count);
  const auto jobs = [](const Processor* processor) {
    return processor->station.waiting() + processor->station.busy();
  };
  return static_cast<double>(std::ranges::min_element(elements, {}, jobs) - elements.begin());
}

double Step::processor_busy_time(ProcessorId processor, double which) const {
  return std::round(processor_at(processor, which).station.lifetime_busy_time() * nanoseconds_per_second);
}

bool Step::processor_up(ProcessorId processor, double which) const {
  const Processor& read = processor_at(processor, which);
  return reads_as_up(Decision::Kind::processor_up,
                     node_.model.processors[processor].first + read.model.element, read.failures);
}

const Attachment& Step::only_link(int port) const {
  const std::vector<Attachment>& attached = node_.model.ports[port];
  if (attached.size() != 1) {
    throw UsageError{fmt::format("port {}{} has {} links; {}", node_.model.prefix,
                                 node_.design.ports[port].name, attached.size(),
                                 attached.empty() ? "connect it under `links`" : "say which with an index")};
  }
  return attached.front();
}

const Attachment& Step::link_at(int port, double which) const {
  const std::vector<Attachment>& attached = node_.model.ports[port];
  return attached[checked_index(which, attached.size(), node_.design.ports[port].name)];
}

bool Step::is_up(const Attachment& attachment) const {
  return reads_as_up(Decision::Kind::link_up, attachment.link, runtime_.links[attachment.link].failures);
}

double Step::draw_any(int stream, Distribution distribution, const DrawArguments& arguments) {
  const double natural = detail::draw(node_.streams[stream], distribution, arguments);
  if (runtime_.director == nullptr) {
    return natural;
  }
  if (distribution != Distribution::chance) {
    return runtime_.director->draw(node_, stream, distribution, arguments, natural);
  }
  const std::array weights{1 - arguments[0], arguments[0]};
  return runtime_.director->decide(
      {Decision::Kind::chance, &node_, stream, weights, call_, static_cast<int>(natural)});
}

int Step::choose(StreamId id, Weights weights) {
  double total = 0;
  for (const double weight : weights) {
    if (!(weight >= 0) || std::isinf(weight)) {
      throw UsageError{fmt::format("a weight of {} cannot be; weights are 0 or more", weight)};
    }
    total += weight;
  }
  if (total == 0) {
    throw UsageError{"every weight is 0, so there is nothing to choose; give one of them more"};
  }
  double left = node_.streams[id].uniform01() * total;
  int chosen = 0;
  for (int i = 0; i < std::ssize(weights) && left >= 0; ++i) {
    chosen = weights[i] > 0 ? i : chosen;
    left -= weights[i];
  }
  if (runtime_.director != nullptr) [[unlikely]] {
    return runtime_.director->decide({Decision::Kind::choose, &node_, id, weights, call_, chosen});
  }
  return chosen;
}

bool Step::select_next_link(PortId id) {
  if (node_.model.ports[id].empty()) {
    only_link(id);
  }
  return select_next(node_.model.ports[id].size());
}

bool Step::find_call(SignalId signal, double id) {
  other_call_ = runtime_.calls.find(id);
  if (other_call_ == nullptr) {
    ++runtime_.calls.late_signals;
    if (runtime_.is_traced) {
      trace({.kind = TraceEvent::Kind::late,
             .name = runtime_.model.signals[signal].name,
             .detail = runtime_.tracer.keep(fmt::format("{:.0f}", id))});
    }
  }
  return other_call_ != nullptr;
}

void Step::send_to_individual(PartyId block, double which) {
  Unit& receiver = node_.units[block];
  address(draft(), receiver, static_cast<int>(checked_index(which, receiver.count, receiver.block->name)));
  dispatch(draft());
}

void Step::reply() {
  const Design& design = node_.design;
  const int party = message_->sender;
  if (party < design.source_party(0)) {
    address(draft(), node_.units[party], message_->sender_element);
    dispatch(draft());
  } else if (party >= design.port_party(0)) {
    send_by(node_.model.ports[party - design.port_party(0)][message_->sender_element]);
  } else {
    throw UsageError{
        fmt::format("`to: sender` cannot be, since the sender, {}, is not a block; name the block",
                    design.party_name(party))};
  }
}

void Step::send_by(const Attachment& attachment) {
  Node& far = runtime_.nodes[attachment.far_node];
  Message& message = draft();
  message.unit = &far.units[far.design.ports[attachment.far_port].block];
  message.sender = far.design.port_party(attachment.far_port);
  message.sender_element = attachment.far_element;
  message.via = attachment.link * 2 + attachment.direction;
  dispatch(message);
}

void Step::order(SignalId job, ProcessorId id, double which) {
  Processor& regional = processor_at(id, which);
  Message& answer = draft();
  answer.regional = &regional;
  answer.kind = Message::Kind::rp_job;
  answer.rule = job;
  answer.sender = node_.design.processor_party(id);
  answer.sender_element = regional.model.element;
  answer.origin = regional.party;
  send_to_self();
}

/// A formula may be evaluated in the midst of a transition. A fault in its value, too, is at its own site.
template <class Use>
auto Step::with_formula(int index, const Use& use) {
  const std::tuple outer{running, first_site_, site_offset_};
  enter(index, node_.design.formulas[index].site);
  const auto value = use(node_.code.formulas[index](*this));
  std::tie(running, first_site_, site_offset_) = outer;
  return value;
}

double Step::formula(int index) {
  return with_formula(index, std::identity{});
}

Nanoseconds Step::formula_as_delay(int index) {
  return with_formula(index, [](double duration) { return to_delay(duration); });
}

void Step::start(TimerId id) {
  const int duration = unit_->block->timers[id].duration;
  const Nanoseconds fixed = node_.fixed_delays[duration];
  start_for(id, fixed != none ? fixed : formula_as_delay(duration));
}

void Step::start_for(int timer, Nanoseconds length) {
  stop(timer);
  const int signal = unit_->block->timers[timer].signal;
  compose_for(signal, unit_->shared != nullptr ? nullptr : call_);
  Message& timeout = draft();
  timeout.kind = Message::Kind::timeout;
  timeout.timer = static_cast<std::int16_t>(timer);
  timeout.instance = instance_;
  timeout.delay = length;
  timeout.is_delayed = true;
  unit_->timer(*instance_, timer) = &timeout;
  if (runtime_.is_traced) [[unlikely]] {
    trace({.kind = TraceEvent::Kind::timer_start,
           .name = runtime_.model.signals[signal].name,
           .duration = length});
  }
  send_to_self();
}

void Step::stop(TimerId id) {
  if (Message* timeout = std::exchange(unit_->timer(*instance_, id), nullptr)) {
    if (runtime_.is_traced) [[unlikely]] {
      trace({.kind = TraceEvent::Kind::timer_stop, .name = runtime_.model.signals[timeout->signal].name});
    }
    runtime_.dispatcher.withdraw(*timeout);
  }
}

void Step::outcome(OutcomeId id) {
  call("outcome").outcome = id;
  if (runtime_.is_traced) [[unlikely]] {
    trace({.kind = TraceEvent::Kind::outcome, .name = runtime_.model.outcomes[id]});
  }
}

void Step::record(MeasureId id, double value) {
  if (!std::isfinite(value)) {
    throw UsageError{fmt::format("{} is not a number that can be recorded; look for an overflow", value)};
  }
  runtime_.measures.record(node_.model.first_measure + id, value, call_);
}

}  // namespace telsim::detail
