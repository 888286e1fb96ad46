// Messages on their way through regional processors and over links.
#include <telsim/exchange/runtime.hpp>

#include <telsim/exchange/step.hpp>

namespace telsim::detail {
namespace {

using Kind = TraceEvent::Kind;

void turn_into_answer(Message& job) {
  job.kind = Message::Kind::rp_answer;
  job.rule = none;
  job.instance = nullptr;
}

}  // namespace

void Runtime::send_to_regional(Message& job) {
  if (observer != nullptr) [[unlikely]] {
    trace_message(Kind::rp_job, job);
  }
  const int bus = job.regional->design.bus;
  if (bus == none) {
    reach_regional(job);
  } else {
    job.via = job.unit->node->model.links[bus].first * 2;
    send_over_link(job);
  }
}

void Runtime::reach_regional(Message& job) {
  Processor& processor = *job.regional;
  job.where = Message::Where::arrived;
  if (processor.losing_failures != 0) [[unlikely]] {
    ++processor.dropped[0];
    drop(job, processor.model.name);
    return;
  }
  const Nanoseconds scan = processor.model.scan;
  if (scan == 0) {
    processor.station.submit(job);
    return;
  }
  // Also one that comes at the very instant of a scan goes by an event, behind those that have waited for it.
  processor.station.hold_back(job);
  simulation().schedule_key((now() + scan - 1) / scan * scan,
                            [&processor, &job] { processor.station.submit(job); });
}

Nanoseconds Runtime::start_transport(Message& message) {
  if (message.where == Message::Where::on_link) {
    const LinkModel& link = links[message.via / 2].model;
    const int signal = message.kind == Message::Kind::rp_job ? message.rule : message.signal;
    return simulation().key_after(model.signals[signal].size.value_or(link.size) * 8 / link.bit_rate) - now();
  }
  const Processor& processor = *message.regional;
  const Nanoseconds service =
      evaluate_delay(*message.unit->node, processor.design.delay, message.call, processor.model.element);
  if (observer != nullptr) [[unlikely]] {
    TraceEvent event = event_for(Kind::rp_start, message);
    event.duration = service;
    trace(event);
  }
  return service;
}

void Runtime::finish_transport(Message& message) {
  if (message.where == Message::Where::on_link) {
    propagate(message);
  } else if (message.signal == none) {
    dispose(message);
  } else {
    turn_into_answer(message);
    if (message.via == none) {
      arrive(message);
    } else {
      ++message.via;
      send_over_link(message);
    }
  }
}

/// A call whose first signal goes over a link is an attempt even if that signal is lost.
void Runtime::enter_network(Message& message) {
  Call* call = message.call;
  if (call != nullptr && call->last_unit == nullptr) {
    call->last_unit = message.unit;
    call->last_signal = message.signal;
    if (call->id == 0) {
      begin_call(*call, message.origin);
    }
  }
}

void Runtime::send_over_link(Message& message) {
  enter_network(message);
  Link& link = links[message.via / 2];
  Link::Direction& direction = link.directions[message.via % 2];
  ++direction.messages;
  message.where = Message::Where::on_link;
  message.since = now();
  if (link.failures != 0) {
    lose(message);
  } else if (!direction.transmitter) {
    propagate(message);
  } else if (direction.transmitter->waiting() < link.model.queue || direction.transmitter->would_start(0)) {
    direction.transmitter->submit(message);
  } else {
    ++direction.dropped;
    drop(message, link.model.name);
  }
}

void Runtime::empty_transmitters(Link& link) {
  for (const Link::Direction& direction : link.directions) {
    Station* transmitter = direction.transmitter.get();
    while (transmitter != nullptr && transmitter->busy() != 0) {
      // The one being sent goes last, so that no other starts.
      Job* job = transmitter->queue().empty() ? transmitter->job_on(0) : transmitter->queue().front();
      transmitter->withdraw(*job);
      lose(static_cast<Message&>(*job));
    }
  }
}

bool Runtime::is_lost(Message& message) {
  Link& link = links[message.via / 2];
  const double loss = link.model.loss;
  const bool natural = loss > 0 && link.directions[message.via % 2].losses.chance(loss);
  if (director == nullptr) {
    return natural;
  }
  const std::array weights{1 - loss, loss};
  return director->decide({Decision::Kind::loss, message.unit->node, message.via / 2, weights, message.call,
                           natural ? 1 : 0}) == 1;
}

Nanoseconds Runtime::link_delay(const Message& message) {
  const LinkModel& link = links[message.via / 2].model;
  Node& owner = nodes[link.node];
  const int delay = owner.design.links[link.design].delay;
  return delay == none ? 0 : evaluate_delay(owner, delay, message.call, link.element);
}

void Runtime::propagate(Message& message) {
  if (is_lost(message)) {
    lose(message);
  } else {
    simulation().schedule_key(now() + link_delay(message), [this, &message] { leave_link(message); });
  }
}

void Runtime::leave_link(Message& message) {
  Link& link = links[message.via / 2];
  if (link.failures != 0 || message.since < link.recovered_at) {
    lose(message);
    return;
  }
  Link::Direction& direction = link.directions[message.via % 2];
  ++direction.delivered;
  direction.total_delay += static_cast<double>(now() - message.since);
  if (message.kind == Message::Kind::rp_job) {
    reach_regional(message);
  } else {
    arrive(message);
  }
}

void Runtime::lose(Message& message) {
  Link& link = links[message.via / 2];
  ++link.directions[message.via % 2].lost;
  if (observer != nullptr) {
    TraceEvent event = event_for(Kind::lost, message);
    event.detail = link.model.name;
    trace(event);
  }
  dispose(message);
}

/// Hands a message to the director, with the delay that it would have in an idle system.
void Runtime::direct(Message& message) {
  Nanoseconds delay = message.delay;
  if (message.kind == Message::Kind::rp_job) {
    if (observer != nullptr) {
      trace_message(Kind::rp_job, message);
    }
    if (message.signal == none) {
      dispose(message);
      return;
    }
    const Processor& processor = *message.regional;
    delay =
        evaluate_delay(*message.unit->node, processor.design.delay, message.call, processor.model.element);
    turn_into_answer(message);
    if (processor.design.bus != none) {
      message.via = message.unit->node->model.links[processor.design.bus].first * 2 + 1;
    }
  }
  if (message.via != none) {
    enter_network(message);
    if (is_lost(message)) {
      lose(message);
      return;
    }
    delay += link_delay(message) * (message.kind == Message::Kind::rp_answer ? 2 : 1);
  }
  message.where = Message::Where::directed;
  director->keep(message, delay);
}

}  // namespace telsim::detail
