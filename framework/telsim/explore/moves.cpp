// What can happen next in a World.
#include <telsim/explore/world.hpp>

#include <algorithm>

#include <fmt/format.h>

#include <telsim/explore/overtaking.hpp>

namespace telsim::detail {
namespace {

int buffer_of(const Message& message) {
  return message.signal != none ? message.unit->receptions[message.signal].buffer
                                : message.unit->home->design.default_buffer;
}

}  // namespace

/// Messages between one pair of blocks keep their order, unless the later one can really overtake: by a
/// shorter delay, or at the receiver's processor.
bool World::is_behind(std::size_t index, std::size_t earlier) const {
  const Pending& own = pending_[index];
  const Pending& other = pending_[earlier];
  if (earlier >= index || !other.is_under_way() || other.message->unit != own.message->unit ||
      channel_of(*other.message) != channel_of(*own.message)) {
    return false;
  }
  const bool is_first = options_.is_timed
                            ? other.due <= own.due && !(other.delay == 1 && own.delay == 0)
                            : other.delay >= 0 && other.delay <= std::max<Nanoseconds>(own.delay, 0);
  return is_first && !can_overtake(*own.message, own.delay == 0, *other.message, other.delay == 0);
}

bool World::is_private(const Message& message) const {
  return sharing_.is_private(message, state_of_receiver(message));
}

bool World::is_kept_out(const Message& message, const Pending& paused) const {
  const Message& job = *paused.message;
  if (have_one_receiver(message, job)) {
    return paused.stage == Pending::Stage::started || !goes_first(message);
  }
  const Processor* processor = job.unit->home;
  if (paused.stage != Pending::Stage::started || processor != message.unit->home ||
      processor->runs_jobs_together()) {
    return false;
  }
  // A direct signal runs at the level of the job that sent it, which may be any.
  const bool is_direct = message.signal != none && message.unit->receptions[message.signal].is_direct;
  const int level = is_direct ? std::ranges::max(processor->model.buffers, {}, &BufferModel::level).level
                              : processor->buffers[buffer_of(message)].level;
  const bool preempts = level > processor->buffers[buffer_of(job)].level;
  // Between jobs that have nothing in common, the order makes no difference.
  return !preempts && (message.call == job.call || (!is_private(message) && !is_private(job)));
}

bool World::must_wait(std::size_t index) const {
  const Pending& own = pending_[index];
  for (std::size_t i = 0; i < pending_.size() && own.stage != Pending::Stage::started; ++i) {
    const Pending& other = pending_[i];
    if (other.is_under_way() ? own.is_under_way() && is_behind(index, i)
                             : i != index && is_kept_out(*own.message, other)) {
      return true;
    }
  }
  return false;
}

/// The processor that may drop this message: one that loses jobs when it fails, or one whose buffer the other
/// messages under way can fill.
const Processor* World::dropper_of(std::size_t index) const {
  const Message& message = *pending_[index].message;
  if (!pending_[index].is_under_way() || message.signal == none) {
    return nullptr;
  }
  if (const auto regional = losing_processors_.find(message.origin); regional != losing_processors_.end()) {
    return regional->second;
  }
  const Processor* home = message.unit->home;
  if (home == nullptr || losing_processors_.contains(home->party)) {
    return home;
  }
  std::int64_t on_processor = 0;
  std::int64_t in_buffer = 0;
  for (std::size_t i = 0; i < pending_.size() && has_small_buffers_; ++i) {
    const Pending& other = pending_[i];
    if (i != index && other.message->unit->home == home && !(other.is_under_way() && is_behind(i, index))) {
      ++on_processor;
      in_buffer +=
          other.stage == Pending::Stage::offer || buffer_of(*other.message) == buffer_of(message) ? 1 : 0;
    }
  }
  return on_processor > 0 && in_buffer >= home->buffers[buffer_of(message)].capacity ? home : nullptr;
}

Nanoseconds World::due_of(Move move) const {
  if (move.kind == Move::Kind::deliver || move.kind == Move::Kind::drop) {
    return pending_[move.index].due;
  }
  return move.kind == Move::Kind::tick ? periodic_[move.index].due : clock_;
}

const Message* World::message_of(Move move) const {
  return move.kind == Move::Kind::deliver || move.kind == Move::Kind::drop ? pending_[move.index].message
                                                                           : nullptr;
}

bool World::is_instant(Move move) const {
  const Pending* pending = move.kind == Move::Kind::deliver ? &pending_[move.index] : nullptr;
  // A delay of 1 only marks `after: 0s`.
  return pending != nullptr && pending->stage != Pending::Stage::timed &&
         (pending->delay == 0 || (pending->delay == 1 && pending->message->via == none));
}

const Call* World::call_of(Move move) const {
  return message_of(move) != nullptr ? message_of(move)->call : nullptr;
}

void World::mark_early(std::vector<Move>& moves) const {
  const auto is_timer = [&](Move move) {
    return move.kind == Move::Kind::tick || pending_[move.index].stage == Pending::Stage::timed;
  };
  for (Move& move : moves) {
    move.is_early =
        is_timer(move) && std::ranges::any_of(moves, [&](Move other) {
          return other.kind == Move::Kind::deliver && !is_timer(other) && call_of(other) == call_of(move);
        });
  }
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
  const Nanoseconds first = all.empty() ? clock_ : due_of(earliest(all));
  for (std::size_t i = 0; i < pending_.size() && (has_small_buffers_ || !losing_processors_.empty()); ++i) {
    if (dropper_of(i) != nullptr) {
      all.push_back({Move::Kind::drop, static_cast<int>(i)});
    }
  }
  if (options_.is_timed) {
    std::erase_if(all, [&](Move move) { return due_of(move) > first; });
  } else {
    mark_early(all);
  }
  // A call may start, and another call may give back a device, at any moment.
  if (calls_to_start_ > 0 || (options_.is_search && is_over())) {
    for (const int source : options_.sources) {
      all.push_back({Move::Kind::start_call, source});
    }
  }
  add_grants(all);
  return all;
}

void World::add_grants(std::vector<Move>& moves) const {
  for (const Call* call : runtime_.calls.listed()) {
    // By group, since the order of a call's holdings may change when a state is saved.
    std::set<int> groups;
    for (const Holding* holding = call->holdings; holding != nullptr; holding = holding->next) {
      const DeviceGroup& group = runtime_.pools.groups()[holding->group];
      if (holding->awaited() != nullptr && holding->claim == group.first_in_queue() &&
          group.fits(*holding->claim)) {
        groups.insert(holding->group);
      }
    }
    std::ranges::for_each(groups, [&](int group) { moves.push_back({Move::Kind::grant, group}); });
  }
}

World::Move World::earliest(const std::vector<Move>& moves) const {
  return *std::ranges::min_element(moves, {}, [&](Move move) {
    return std::pair{move.kind == Move::Kind::drop, due_of(move)};
  });
}

/// Of those from its sender to its receiver. With a fixed delay and no `after`, no later one can pass it.
bool World::is_surely_first(std::size_t index) const {
  const Pending& own = pending_[index];
  return own.stage == Pending::Stage::sent && own.delay >= 0 &&
         (index == 0 || channel_of(*pending_[index - 1].message) != channel_of(*own.message));
}

std::vector<std::uint32_t> World::independent_moves(const std::vector<Move>& moves) const {
  std::vector<std::uint32_t> numbers;
  if (options_.is_timed || has_small_buffers_) {
    return numbers;
  }
  for (std::uint32_t number = 0; number < moves.size() && losing_processors_.empty(); ++number) {
    if (moves[number].kind == Move::Kind::deliver && is_surely_first(moves[number].index) &&
        sharing_.commutes(*message_of(moves[number]))) {
      return {number};
    }
  }
  const Call* call = independent_call();
  for (std::uint32_t number = 0; number < moves.size() && call != nullptr; ++number) {
    numbers.insert(numbers.end(), call_of(moves[number]) == call ? 1 : 0, number);
  }
  return numbers;
}

const Call* World::independent_call() const {
  for (const Call* call : runtime_.calls.listed()) {
    // What is under way for it and is not pending waits for others: in a pool's queue, or saved by a shared
    // block.
    const auto private_messages = std::ranges::count_if(pending_, [&](const Pending& pending) {
      return pending.message->call == call && is_private(*pending.message);
    });
    // If it stalls, its devices go back to their pools.
    const Holding* holding = call->holdings;
    while (holding != nullptr && !sharing_.is_contended(runtime_.pools.pool_of(*holding).index)) {
      holding = holding->next;
    }
    if (private_messages == call->under_way && holding == nullptr) {
      return call;
    }
  }
  return nullptr;
}

std::vector<std::string> World::labels(const std::vector<Move>& moves) const {
  const Model& model = runtime_.model;
  const auto label_of = [&](const Pending& pending) {
    const TraceEvent event = runtime_.tracer.event_for(TraceEvent::Kind::signal, *pending.message);
    const std::string call = event.call > 1 ? fmt::format("call {}: ", event.call) : "";
    if (pending.is_under_way()) {
      return fmt::format("{}{} -> {} {}", call, event.from, event.to, event.name);
    }
    return pending.stage == Pending::Stage::started
               ? fmt::format("{}{} ends {}", call, event.to, event.name)
               : fmt::format("{}{} takes a saved signal", call, event.to);
  };
  std::vector<std::string> all;
  std::map<std::string, int> uses;
  for (const Move move : moves) {
    std::string label;
    switch (move.kind) {
      case Move::Kind::initialise:
        label = "init";
        break;
      case Move::Kind::deliver:
        label = label_of(pending_[move.index]);
        break;
      case Move::Kind::drop:
        label = label_of(pending_[move.index]) + " is dropped";
        break;
      case Move::Kind::tick:
        label = fmt::format(
            "{0} -> {0} {1}",
            runtime_.tracer.name_of(*periodic_[move.index].unit, periodic_[move.index].individual),
            model.signals[periodic_[move.index].timer->signal].name);
        break;
      case Move::Kind::start_call:
        label = model.sources[move.index].name + " starts a call";
        break;
      case Move::Kind::grant:
        label = runtime_.pools.name_of_group(move.index) + " grants a device";
        break;
    }
    const int use = ++uses[label];
    all.push_back(use == 1 ? label : fmt::format("{} ({})", label, use));
  }
  return all;
}

}  // namespace telsim::detail
