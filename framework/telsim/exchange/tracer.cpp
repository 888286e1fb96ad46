#include <telsim/exchange/step.hpp>

namespace telsim::detail {

int Tracer::add_party(std::string name) {
  party_names.push_back(std::move(name));
  return static_cast<int>(party_names.size()) - 1;
}

int Tracer::add_individuals(const Unit& unit) {
  const int first = arrays_.empty() ? static_cast<int>(party_names.size()) : arrays_.rbegin()->first;
  arrays_[first + unit.count] = &unit;
  return first;
}

std::string_view Tracer::name_of_party(int party) const {
  if (party < std::ssize(party_names)) {
    return party_names[party];
  }
  const Unit& unit = *arrays_.upper_bound(party)->second;
  return keep(party_names[unit.party] + "[" + std::to_string(party - unit.first_party) + "]");
}

/// A call that a process started may end before any signal of it has arrived.
std::string_view Tracer::signal_name(int signal) const {
  return signal != none ? std::string_view{model_.signals[signal].name} : "none";
}

void Tracer::trace(TraceEvent event) const {
  event.time = now();
  assert(is_on());
  observer_->observe(event);
}

[[gnu::noinline]] void Tracer::trace_in(const Unit& unit, int individual, const Call* call,
                                        TraceEvent event) const {
  event.call = call != nullptr ? call->id : 0;
  event.from = event.to = name_of(unit, individual);
  trace(event);
}

[[gnu::noinline]] void Tracer::trace_message(TraceEvent::Kind kind, const Message& message,
                                             std::string_view detail, Nanoseconds duration) const {
  TraceEvent event = event_for(kind, message);
  const bool shows_fields = event.is_arrival() && !model_.enums.empty();
  event.detail =
      shows_fields ? named_values(model_.signals[message.signal].fields, message.fields()) : detail;
  event.duration = duration;
  trace(event);
}

[[gnu::noinline]] void Tracer::trace_job(TraceEvent::Kind kind, const Message& message,
                                         Nanoseconds duration) const {
  const Processor& processor = *message.unit->processor;
  TraceEvent event = event_for(kind, message);
  event.from = party_names[processor.party];
  if (kind != TraceEvent::Kind::cp_answer) {
    std::swap(event.from, event.to);
  }
  if (processor.is_central) {
    event.detail = processor.design.buffers[message.lane].name;
  }
  event.duration = duration;
  event.server = message.server();
  trace(event);
}

[[gnu::noinline]] void Tracer::trace_state(const Step& step, std::string_view left,
                                           std::string_view entered) const {
  step.trace({.kind = TraceEvent::Kind::state, .name = entered, .detail = left});
}

TraceEvent Tracer::event_for(TraceEvent::Kind kind, const Message& message) const {
  TraceEvent event{.kind = kind,
                   .call = message.call != nullptr ? message.call->id : 0,
                   .name = "continuous",
                   .from = name_of_party(message.origin),
                   .to = name_of(*message.unit, individual_of(message)),
                   .message = message.serial};
  if (message.kind == Message::Kind::rp_job) {
    event.name = model_.signals[message.rule].name;
    std::swap(event.from, event.to);
  } else if (message.signal != none) {
    event.name = model_.signals[message.signal].name;
  }
  return event;
}

}  // namespace telsim::detail
