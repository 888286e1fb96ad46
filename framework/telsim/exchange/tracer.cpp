#include <telsim/exchange/step.hpp>

namespace telsim::detail {

int Tracer::add_party(std::string name) {
  party_names.push_back(std::move(name));
  return static_cast<int>(party_names.size()) - 1;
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

[[gnu::noinline]] void Tracer::trace_in(const Unit& unit, const Call* call, TraceEvent event) const {
  event.call = call != nullptr ? call->id : 0;
  event.from = event.to = party_names[unit.party];
  trace(event);
}

[[gnu::noinline]] void Tracer::trace_message(TraceEvent::Kind kind, const Message& message,
                                             std::string_view detail, Nanoseconds duration) const {
  TraceEvent event = event_for(kind, message);
  event.detail = detail;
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
                   .from = party_names[message.origin],
                   .to = party_names[message.unit->party],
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
