#include <telsim/explore/world.hpp>

#include <algorithm>

#include <fmt/format.h>

#include <telsim/exchange/traffic.hpp>

namespace telsim::detail {

World::World(const Spec& spec, const Influence& influence, const Sharing& sharing, Options options,
             Director& decider, Observer& observer)
    : influence_{influence},
      sharing_{sharing},
      options_{std::move(options)},
      decider_{decider},
      simulation_{spec.model().run.seed},
      runtime_{simulation_,
               spec,
               {.has_traffic = false, .directs_messages = true, .director = this, .observer = &observer}},
      relevance_{influence.relevance(runtime_)},
      calls_to_start_{options_.calls} {
  const Model& model = spec.model();
  for (Node& node : runtime_.nodes) {
    for (Unit& unit : node.units) {
      for (const Timer& timer : unit.block->periodic) {
        if (!influence.is_inert(node.model.design, unit.index, timer.signal)) {
          add_periodic(unit, timer);
        }
      }
    }
  }
  for (const LinkModel& link : model.links) {
    const Design& design = model.design_of(link.node);
    const int delay = design.links[link.design].delay;
    link_reorders_.push_back(!link.is_ordered && delay != none && !design.formulas[delay].expr.is_fixed());
  }
  for (const FailureModel& failure : model.failures) {
    if (model.design_of(failure.node).failures[failure.design].loses_jobs) {
      losing_processors_[runtime_.processors[failure.index].party] = &runtime_.processors[failure.index];
    }
  }
  for (const ProcessorModel& processor : model.processors) {
    for (const BufferModel& buffer : processor.buffers) {
      has_small_buffers_ = has_small_buffers_ || buffer.capacity <= max_messages_per_call * options_.calls;
    }
  }
}

/// Of many individuals, it takes those that a search's draws lead to.
void World::add_periodic(Unit& unit, const Timer& timer) {
  const int last = unit.count - 1;
  const bool are_few = unit.count <= Influence::max_enumerated;
  for (int i = 0; i < (are_few ? unit.count : 3); ++i) {
    periodic_.push_back({&unit, are_few ? i : i * last / 2, &timer, 0});
  }
}

/// Whatever delays are drawn, it arrives after what is already on its way.
void World::keep_in_link_order(Pending& kept) const {
  const Message& message = *kept.message;
  kept.delay = kept.delay >= 0 ? message.delay + 2 : kept.delay;
  for (const Pending& other : pending_) {
    if (other.message->via == message.via && other.stage == Pending::Stage::sent) {
      kept.due = std::max(kept.due, other.due);
    }
  }
}

void World::save(std::string& key, std::string& rest) {
  key.clear();
  rest.clear();
  transfer({relevance_, key, rest});
}

void World::restore(std::string_view key, std::string_view rest) {
  for (const Pending& pending : pending_) {
    runtime_.messages.free(*pending.message);
  }
  transfer({relevance_, key.data(), rest.data()});
}

void World::transfer(Snapshot snapshot) {
  const auto transfer_due = [&](Nanoseconds& due) {
    Nanoseconds left = std::max<Nanoseconds>(due - clock_, 0);
    Nanoseconds overdue = std::max<Nanoseconds>(clock_ - due, 0);
    snapshot.whole(left, options_.is_timed || influence_.keeps_clock());
    snapshot.rest(overdue);
    due = clock_ + left - overdue;
  };
  snapshot.key(is_initialised_, calls_to_start_);
  snapshot.whole(clock_, influence_.keeps_clock());
  runtime_.transfer(snapshot);
  for (Periodic& tick : periodic_) {
    transfer_due(tick.due);
  }
  snapshot.list(pending_, [&](Pending& pending) {
    runtime_.messages.transfer(snapshot, pending.message, Message::Where::directed);
    transfer_due(pending.due);
    snapshot.key(pending.delay, pending.stage);
    if (Message& job = *pending.message; pending.stage == Pending::Stage::started) {
      snapshot.key(job.rule);
      job.instance = &runtime_.calls.instance_of(job);
      job.instance->is_busy = true;
    }
  });
}

void World::keep(Message& message, Nanoseconds delay) {
  if (options_.on_sent) {
    options_.on_sent(message);
  }
  const bool has_delay = delay != 0 || message.is_delayed || message.kind == Message::Kind::rp_answer;
  const bool varies = (has_delay && influence_.has_open_delay(message.signal)) ||
                      (message.via != none && link_reorders_[message.via / 2]);
  // A central processor's signals arrive at once, and so ahead of one with `after: 0s`, which takes an event.
  const Nanoseconds order = delay == 0 && message.is_delayed && sends_at_once_ ? 1 : delay;
  Pending kept{
      &message, time() + delay,
      varies                  ? -1
      : message.timer != none ? 0
                              : order,
      message.is_delayed && (message.delay != 0 || varies) ? Pending::Stage::timed : Pending::Stage::sent};
  if (message.via != none && message.kind == Message::Kind::signal &&
      runtime_.links[message.via / 2].model.is_ordered && delay != message.delay) {
    keep_in_link_order(kept);
  }
  // What one move sends arrives in the order of its delays.
  const auto is_later = [&](const Pending& other) {
    return other.due > kept.due && other.delay >= 0 && kept.delay >= 0;
  };
  pending_.insert(
      std::find_if(pending_.begin() + static_cast<std::ptrdiff_t>(older_), pending_.end(), is_later), kept);
}

void World::forget(Message& message) {
  const auto found = std::ranges::find(pending_, &message, &Pending::message);
  older_ -= static_cast<std::size_t>(found - pending_.begin()) < older_ ? 1 : 0;
  pending_.erase(found);
}

bool World::pauses(Message& job) {
  if (!may_pause_ || !sharing_.may_race(job)) {
    return false;
  }
  pending_.push_back({&job, time(), 0, Pending::Stage::started});
  return has_paused_ = true;
}

bool World::holds_offers(Unit& unit, int individual, Call* call) {
  if (!may_pause_) {
    return false;
  }
  Message& token = runtime_.messages.make(none, unit.shared != nullptr ? nullptr : call);
  address(token, unit, individual);
  token.origin = unit.first_party + individual;
  pending_.push_back({&token, time(), 0, Pending::Stage::offer});
  return has_paused_ = true;
}

void World::deliver(Pending pending) {
  Message& message = *pending.message;
  forget(message);
  if (pending.stage == Pending::Stage::started) {
    runtime_.dispatcher.finish_directed(message);
  } else if (pending.stage == Pending::Stage::offer) {
    Unit& unit = *message.unit;
    Call* call = message.call;
    Instance& instance = runtime_.calls.instance_of(message);
    runtime_.messages.free(message);
    runtime_.dispatcher.take_next(unit, instance, call, false);
  } else if (is_dropping_ && message.kind == Message::Kind::rp_answer &&
             losing_processors_.contains(message.origin)) {
    runtime_.dispatcher.drop(message, losing_processors_.at(message.origin)->model.name);
  } else {
    // A priority input gets in ahead of the saved signals, which are offered anew after it.
    const auto offer = std::ranges::find_if(pending_, [&](const Pending& other) {
      return other.stage == Pending::Stage::offer && have_one_receiver(*other.message, message);
    });
    if (offer != pending_.end() && !is_dropping_) {
      Message& token = *offer->message;
      forget(token);
      runtime_.messages.dispose(token);
    }
    runtime_.dispatcher.arrive(message);
  }
}

void World::perform(Move move) {
  const auto schedule = [&](Periodic& tick) {
    tick.due = clock_ + std::max<Nanoseconds>(runtime_.evaluate_delay(*tick.unit->node, tick.timer->duration,
                                                                      nullptr, tick.individual),
                                              1);
  };
  switch (move.kind) {
    case Move::Kind::initialise:
      is_initialised_ = true;
      runtime_.initialise();
      std::ranges::for_each(periodic_, schedule);
      break;
    case Move::Kind::start_call:
      calls_to_start_ = (calls_to_start_ != 0 ? calls_to_start_ : options_.calls) - 1;
      runtime_.traffic->start_call(move.index);
      break;
    case Move::Kind::deliver:
    case Move::Kind::drop:
      deliver(pending_[move.index]);
      break;
    case Move::Kind::tick:
      schedule(periodic_[move.index]);
      runtime_.tick(*periodic_[move.index].unit, periodic_[move.index].individual,
                    periodic_[move.index].timer->signal);
      break;
    case Move::Kind::grant:
      runtime_.pools.serve_queue(move.index);
      break;
  }
}

bool World::make(Move move, bool may_pause) {
  may_pause_ = may_pause;
  has_paused_ = false;
  const Unit* actor = move.kind == Move::Kind::tick ? periodic_[move.index].unit
                      : message_of(move) != nullptr ? message_of(move)->unit
                                                    : nullptr;
  sends_at_once_ = actor != nullptr ? actor->home != nullptr && actor->home->is_central
                                    : move.kind == Move::Kind::start_call;
  is_dropping_ = move.kind == Move::Kind::drop;
  clock_ = std::min(std::max(clock_, due_of(move)), static_cast<Nanoseconds>(longest_time));
  older_ = pending_.size();
  runtime_.loop_guard.on_new_instant();
  perform(move);
  has_taken_time_ = std::exchange(spent_, 0) != 0;
  for (std::size_t i = 1; i < pending_.size(); ++i) {
    for (std::size_t k = i; k > 0 && channel_of(*pending_[k].message) < channel_of(*pending_[k - 1].message);
         --k) {
      std::swap(pending_[k], pending_[k - 1]);
    }
  }
  return has_paused_;
}

std::string World::describe_waits() const {
  std::string text;
  for (const Call* call : runtime_.calls.listed()) {
    std::string own;
    for (const Holding* holding = call->holdings; holding != nullptr; holding = holding->next) {
      own += fmt::format("{}{} {}", own.empty() ? "" : " and ",
                         holding->is_held()              ? "holds"
                         : holding->awaited() != nullptr ? "waits for"
                                                         : "has lost",
                         runtime_.pools.name_of_group(holding->group));
    }
    text += fmt::format("{}call {} {}", text.empty() ? "" : "; ", call->id,
                        own.empty() ? "has a signal that a shared block has saved" : own);
  }
  return text;
}

}  // namespace telsim::detail
