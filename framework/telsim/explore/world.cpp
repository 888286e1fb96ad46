#include <telsim/explore/world.hpp>

#include <algorithm>

#include <fmt/format.h>

#include <telsim/exchange/traffic.hpp>
#include <telsim/explore/overtaking.hpp>

namespace telsim::detail {

World::World(const Spec& spec, const Influence& influence, Options options, Director& decider,
             Observer& observer)
    : influence_{influence},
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
          periodic_.push_back({&unit, &timer, 0});
        }
      }
    }
  }
  for (const LinkModel& link : model.links) {
    const Design& design = model.design_of(link.node);
    const int delay = design.links[link.design].delay;
    link_reorders_.push_back(delay != none && !design.formulas[delay].expr.is_fixed());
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
    snapshot.whole(left, options_.is_timed);
    snapshot.rest(overdue);
    due = clock_ + left - overdue;
  };
  snapshot.key(is_initialised_, calls_to_start_);
  snapshot.rest(clock_);
  runtime_.transfer(snapshot);
  for (Periodic& tick : periodic_) {
    transfer_due(tick.due);
  }
  snapshot.list(pending_, [&](Pending& pending) {
    runtime_.messages.transfer(snapshot, pending.message, Message::Where::directed);
    transfer_due(pending.due);
    snapshot.key(pending.delay);
  });
}

void World::keep(Message& message, Nanoseconds delay) {
  const bool varies = (delay != 0 && influence_.has_open_delay(message.signal)) ||
                      (message.via != none && link_reorders_[message.via / 2]);
  const Pending kept{&message, time() + delay, varies ? -1 : message.timer != none ? 0 : delay};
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

/// Messages between one pair of blocks keep their order, unless the later one can really overtake: by a
/// shorter delay, or at the receiver's processor.
bool World::must_wait(std::size_t index) const {
  const Pending& own = pending_[index];
  for (std::size_t i = index; i-- > 0 && channel_of(*pending_[i].message) == channel_of(*own.message);) {
    const Pending& earlier = pending_[i];
    const bool is_first = options_.is_timed
                              ? earlier.due <= own.due
                              : earlier.delay >= 0 && earlier.delay <= std::max<Nanoseconds>(own.delay, 0);
    if (is_first && !can_overtake(*own.message, own.delay == 0, *earlier.message, earlier.delay == 0)) {
      return true;
    }
  }
  return false;
}

Nanoseconds World::due_of(Move move) const {
  if (move.kind == Move::Kind::deliver) {
    return pending_[move.index].due;
  }
  return move.kind == Move::Kind::tick ? periodic_[move.index].due : clock_;
}

std::vector<World::Move> World::moves() const {
  if (!is_initialised_) {
    return {{Move::Kind::initialise, 0}};
  }
  std::vector<Move> all;
  for (std::size_t i = 0; i < pending_.size(); ++i) {
    if (!must_wait(i)) {
      all.push_back({Move::Kind::deliver, static_cast<int>(i)});
    }
  }
  for (int i = 0; i < std::ssize(periodic_); ++i) {
    all.push_back({Move::Kind::tick, i});
  }
  if (options_.is_timed && !all.empty()) {
    const Nanoseconds first = due_of(earliest(all));
    std::erase_if(all, [&](Move move) { return due_of(move) != first; });
  }
  // A call may start, and another call may give back a device, at any moment.
  for (int source = 0; source < std::ssize(options_.sources) && calls_to_start_ > 0; ++source) {
    all.push_back({Move::Kind::start_call, options_.sources[source]});
  }
  for (const Call* call : runtime_.calls.listed()) {
    for (const Holding* holding = call->holdings; holding != nullptr; holding = holding->next) {
      const Pool& pool = runtime_.pools[holding->pool];
      if (!holding->is_held && holding->grant == pool.queue.front() && pool.free() > 0) {
        all.push_back({Move::Kind::grant, holding->pool});
      }
    }
  }
  return all;
}

World::Move World::earliest(const std::vector<Move>& moves) const {
  return *std::ranges::min_element(moves, {}, [&](Move move) { return due_of(move); });
}

std::vector<std::string> World::labels(const std::vector<Move>& moves) const {
  const Model& model = runtime_.model;
  std::vector<std::string> all;
  std::map<std::string, int> uses;
  for (const Move move : moves) {
    std::string label = "init";
    if (move.kind == Move::Kind::deliver) {
      const TraceEvent event =
          runtime_.tracer.event_for(TraceEvent::Kind::signal, *pending_[move.index].message);
      label = fmt::format("{}{} -> {} {}", event.call > 1 ? fmt::format("call {}: ", event.call) : "",
                          event.from, event.to, event.name);
    } else if (move.kind == Move::Kind::tick) {
      const Periodic& tick = periodic_[move.index];
      label = fmt::format("{0} -> {0} {1}", runtime_.tracer.party_names[tick.unit->party],
                          model.signals[tick.timer->signal].name);
    } else if (move.kind == Move::Kind::start_call) {
      label = model.sources[move.index].name + " starts a call";
    } else if (move.kind == Move::Kind::grant) {
      label = model.pools[move.index].name + " grants a device";
    }
    const int use = ++uses[label];
    all.push_back(use == 1 ? label : fmt::format("{} ({})", label, use));
  }
  return all;
}

void World::perform(Move move) {
  const auto schedule = [&](Periodic& tick) {
    tick.due =
        clock_ + std::max<Nanoseconds>(runtime_.evaluate_delay(*tick.unit->node, tick.timer->duration), 1);
  };
  switch (move.kind) {
    case Move::Kind::initialise:
      is_initialised_ = true;
      runtime_.initialise();
      std::ranges::for_each(periodic_, schedule);
      break;
    case Move::Kind::start_call:
      --calls_to_start_;
      runtime_.traffic->start_call(move.index);
      break;
    case Move::Kind::deliver: {
      Message& message = *pending_[move.index].message;
      forget(message);
      runtime_.dispatcher.arrive(message);
      break;
    }
    case Move::Kind::tick:
      schedule(periodic_[move.index]);
      runtime_.tick(*periodic_[move.index].unit, periodic_[move.index].timer->signal);
      break;
    case Move::Kind::grant:
      runtime_.pools.serve_queue(move.index);
      break;
  }
}

void World::make(Move move) {
  clock_ = std::min(std::max(clock_, due_of(move)), static_cast<Nanoseconds>(longest_time));
  older_ = pending_.size();
  runtime_.loop_guard.on_new_instant();
  perform(move);
  spent_ = 0;
  for (std::size_t i = 1; i < pending_.size(); ++i) {
    for (std::size_t k = i; k > 0 && channel_of(*pending_[k].message) < channel_of(*pending_[k - 1].message);
         --k) {
      std::swap(pending_[k], pending_[k - 1]);
    }
  }
}

std::string World::describe_waits() const {
  std::string text;
  for (const Call* call : runtime_.calls.listed()) {
    std::string own;
    for (const Holding* holding = call->holdings; holding != nullptr; holding = holding->next) {
      own += fmt::format("{}{} {}", own.empty() ? "" : " and ", holding->is_held ? "holds" : "waits for",
                         runtime_.model.pools[holding->pool].name);
    }
    text += fmt::format("{}call {} {}", text.empty() ? "" : "; ", call->id,
                        own.empty() ? "has a signal that a shared block has saved" : own);
  }
  return text;
}

}  // namespace telsim::detail
