#include <telsim/exchange/runtime.hpp>

namespace telsim::detail {

Links::Links(Runtime& runtime) : RuntimePart{runtime} {
  for (const LinkModel& link : model_.links) {
    const auto direction = [&](const std::string& name) {
      return Link::Direction{link.bit_rate > 0 ? std::make_unique<Station>(simulation(), name) : nullptr,
                             Stream{simulation(), "links." + name + ".loss"}};
    };
    links_.push_back({link, {direction(link.name + ".forward"), direction(link.name + ".back")}});
  }
}

void Links::reset_statistics() {
  for (Link& link : links_) {
    link.down.reset(simulation().now());
    for (Link::Direction& direction : link.directions) {
      direction = {std::move(direction.transmitter), direction.losses, direction.last_due};
    }
  }
}

Nanoseconds Links::time_to_transmit(const Message& message) const {
  const LinkModel& link = links_[message.via / 2].model;
  const int signal = message.kind == Message::Kind::rp_job ? message.rule : message.signal;
  return Engine::key_after(simulation(),
                           model_.signals[signal].size.value_or(link.size) * 8 / link.bit_rate) -
         now();
}

std::optional<Nanoseconds> Links::cross(Message& message) {
  enter_network(message);
  if (is_lost(message)) {
    lose(message);
    return std::nullopt;
  }
  return delay_of(message);
}

/// A call whose first signal goes over a link is an attempt even if that signal is lost.
void Links::enter_network(Message& message) {
  Call* call = message.call;
  if (call != nullptr && call->last_unit == nullptr) {
    call->last_unit = message.unit;
    call->last_signal = message.signal;
    if (message.unit->is_array) {
      runtime_.calls.last_individual(*call) = individual_of(message);
    }
    if (call->id == 0) {
      runtime_.calls.begin(*call, message.origin);
    }
  }
}

void Links::send(Message& message) {
  enter_network(message);
  Link& link = links_[message.via / 2];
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
    runtime_.dispatcher.drop(message, link.model.name);
  }
}

void Links::empty_transmitters(Link& link) {
  for (Link::Direction& direction : link.directions) {
    direction.last_due = 0;  // What is on its way is lost, and holds nothing back.
    Station* transmitter = direction.transmitter.get();
    while (transmitter != nullptr && transmitter->busy() != 0) {
      // The one being sent goes last, so that no other starts.
      Job* job = transmitter->queue().empty() ? transmitter->job_on(0) : transmitter->queue().front();
      transmitter->withdraw(*job);
      lose(static_cast<Message&>(*job));
    }
  }
}

bool Links::is_lost(Message& message) {
  Link& link = links_[message.via / 2];
  const double loss = link.model.loss;
  const bool natural = loss > 0 && link.directions[message.via % 2].losses.chance(loss);
  if (director_ == nullptr) {
    return natural;
  }
  const std::array weights{1 - loss, loss};
  return director_->decide({Decision::Kind::loss, message.unit->node, message.via / 2, weights, message.call,
                            natural ? 1 : 0}) == 1;
}

Nanoseconds Links::delay_of(const Message& message) {
  const LinkModel& link = links_[message.via / 2].model;
  Node& owner = runtime_.nodes[link.node];
  const int delay = owner.design.links[link.design].delay;
  return delay == none ? 0 : runtime_.evaluate_delay(owner, delay, message.call, link.element);
}

void Links::propagate(Message& message) {
  if (is_lost(message)) {
    lose(message);
    return;
  }
  Nanoseconds due = now() + delay_of(message);
  if (Link& link = links_[message.via / 2]; link.model.is_ordered) {
    Nanoseconds& last_due = link.directions[message.via % 2].last_due;
    due = last_due = std::max(due, last_due);
  }
  Engine::schedule_key(simulation(), due, [this, &message] { leave(message); });
}

void Links::leave(Message& message) {
  Link& link = links_[message.via / 2];
  if (link.failures != 0 || message.since < link.recovered_at) {
    lose(message);
    return;
  }
  Link::Direction& direction = link.directions[message.via % 2];
  ++direction.delivered;
  direction.total_delay += static_cast<double>(now() - message.since);
  if (message.kind == Message::Kind::rp_job) {
    runtime_.regionals.reach(message);
  } else {
    runtime_.dispatcher.arrive(message);
  }
}

void Links::lose(Message& message) {
  Link& link = links_[message.via / 2];
  ++link.directions[message.via % 2].lost;
  if (is_traced_) {
    runtime_.tracer.trace_message(TraceEvent::Kind::lost, message, link.model.name);
  }
  runtime_.messages.dispose(message);
}

}  // namespace telsim::detail
