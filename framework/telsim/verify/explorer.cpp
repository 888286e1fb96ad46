#include <telsim/verify/explorer.hpp>

#include <algorithm>
#include <numeric>

#include <telsim/explore/symmetry.hpp>
#include <telsim/model/lookup.hpp>

namespace telsim::detail {
namespace {

constexpr std::size_t max_spawned_calls = 6;
constexpr std::size_t max_sources = 64;
constexpr std::size_t max_ways_of_a_move = 100'000;
constexpr std::size_t max_bytes = std::size_t{3} << 30;
constexpr int max_rounds = 4;

}  // namespace

Explorer::Explorer(const Spec& spec, const ExploreOptions& options, const Irregularities& irregularities)
    : spec_{spec},
      model_{spec.model()},
      options_{options},
      influence_{model_, options.timed},
      sharing_{model_, influence_, irregularities},
      script_{model_, influence_},
      coverage_{model_},
      irregularities_{irregularities},
      bounds_{influence_.bounds()} {
  for (const Design& design : model_.designs) {
    must_replay_ = must_replay_ || std::ranges::any_of(design.blocks, [](const Block& block) {
                     return !block.native.empty();
                   });
  }
  for (const PoolModel& pool : model_.pools) {
    if (pool.is_preempted && options.calls == 1) {
      bounds_.insert(fmt::format("only explored calls preempt each other in {}; give --calls 2", pool.name));
    }
  }
  choose_sources();
}

void Explorer::choose_sources() {
  sources_ = {find_source(model_, options_.traffic)};
  if (options_.traffic.empty()) {
    sources_.resize(model_.sources.size());
    std::iota(sources_.begin(), sources_.end(), 0);
  }
  for (const int index : sources_) {
    const SourceModel& source = model_.sources[index];
    const SourceDesign& design = model_.design_of(source);
    const bool is_listed = design.kind == SourceDesign::Kind::at && design.burst == none;
    rounds_of_sources_ +=
        std::min<std::int64_t>({source.limit, is_listed ? std::ssize(source.times) : no_limit, 1'000'000});
  }
  rounds_of_sources_ /= options_.calls;
  if (options_.reduces && options_.traffic.empty() && !irregularities_.is_asymmetric &&
      !influence_.has_natives()) {
    drop_symmetric_sources();
  }
  if (sources_.size() > max_sources) {
    sources_.resize(max_sources);
    bounds_.insert(
        fmt::format("calls came from only the first {} sources; name another with --traffic", max_sources));
  }
}

/// Two nodes of a set are kept even for one call, since no fixed index can lead back to both.
void Explorer::drop_symmetric_sources() {
  std::set<int> dropped;
  const std::size_t kept = std::max(options_.calls, 2);
  for (const std::vector<int>& nodes : interchangeable_nodes(model_)) {
    if (nodes.size() > kept) {
      interchanged_nodes_.insert(nodes.begin(), nodes.end());
      dropped.insert(nodes.begin() + static_cast<std::ptrdiff_t>(kept), nodes.end());
    }
  }
  std::erase_if(sources_, [&](int source) { return dropped.contains(model_.sources[source].node); });
}

void Explorer::check_sent(const Message& message) {
  if (relay_input_ && (relay_input_->front() != none || message.via != none)) {
    const Channel output{world_->sender_of(message), message.unit->party, message.via};
    if (const Channel known = relay_inputs_.try_emplace(output, *relay_input_).first->second;
        known != *relay_input_) {
      irregularities_.merging_relays.insert({known.front(), relay_input_->front()});
      is_void_ = true;
    }
  }
  if (message.via != none && interchanged_nodes_.contains(message.unit->node->index)) {
    const Leg* leg = message.call != nullptr ? &message.call->first_leg() : nullptr;
    while (leg != nullptr && leg->node != message.unit->node) {
      leg = leg->next;
    }
    irregularities_.is_asymmetric = irregularities_.is_asymmetric || leg == nullptr;
    is_void_ = is_void_ || leg == nullptr;
  }
}

std::unique_ptr<World> Explorer::make_world(Observer& observer) {
  return std::make_unique<World>(spec_, influence_, sharing_,
                                 World::Options{sources_, options_.calls, options_.timed, true,
                                                [this](const Message& sent) { check_sent(sent); }},
                                 script_, observer);
}

void Explorer::observe(const TraceEvent& event) {
  using enum TraceEvent::Kind;
  if (event.kind == stall || event.kind == unhandled || event.kind == call_end) {
    events_.push_back(event);
  }
}

Exploration Explorer::run() {
  start_afresh();
  world_->save(key_, rest_);
  states_.add(key_, rest_, 0, {});
  Exploration result;
  for (search_depth({}); !must_stop(); search_depth(std::exchange(deferred_, {}))) {
    result.early_timeouts = depth_;
    if (deferred_.empty()) {
      result.has_all_orders = true;
      break;
    }
    if (depth_++ == options_.early_timeouts) {
      bounds_.insert(
          fmt::format("ways with more than {} early timeout{} were left out; raise --early-timeouts",
                      depth_ - 1, depth_ == 2 ? "" : "s"));
      break;
    }
  }
  coverage_.add(world_->runtime());
  find_endless_loops();
  result.states = states_.size();
  result.steps = steps_;
  result.bounds = {bounds_.begin(), bounds_.end()};
  result.outcomes = {outcomes_.begin(), outcomes_.end()};
  result.has_met_limit = has_met_limit_;
  std::ranges::copy_if(model_.outcomes, std::back_inserter(result.unreached_outcomes),
                       [&](const std::string& name) { return !outcomes_.contains(name); });
  // Periodic work that changes nothing of note is not run.
  coverage_.excuse(model_, [&](int design, int index, const Rule& rule) {
    const Block& block = model_.designs[design].blocks[index];
    return rule.column < block.any_column() &&
           std::ranges::count(block.periodic, block.inputs[rule.column], &Timer::signal) != 0 &&
           influence_.is_inert(design, index, block.inputs[rule.column]);
  });
  result.unreached_transitions = coverage_.uncovered();
  return result;
}

bool Explorer::must_stop() {
  if (states_.size() >= options_.max_states || states_.bytes() > max_bytes) {
    has_met_limit_ = true;
    bounds_.insert(
        states_.bytes() > max_bytes
            ? "the limit of 3 GB of states"
            : fmt::format("the limit of {} states; raise it with --max-states", options_.max_states));
    return true;
  }
  if (findings_.size() >= options_.max_faults) {
    bounds_.insert(fmt::format("it stopped at {} faults", findings_.size()));
    return true;
  }
  return is_void_;
}

/// `deferred` are the states of the depth before that have early timeouts.
void Explorer::search_depth(const std::vector<Index>& deferred) {
  const Index first = depth_ == 0 ? 0 : states_.size();
  auto seed = deferred.begin();
  for (Index next = first; !must_stop();) {
    if (seed != deferred.end() &&
        (next == states_.size() || states_[*seed].distance < states_[next].distance)) {
      go_to(*seed);
      make_moves(*seed++, world_->moves(), true);
    } else if (next < states_.size()) {
      expand(next++, options_.reduces);
    } else {
      // A call that goes round in a loop, or into an error, must not keep the others from ever moving.
      const std::vector<Index> ignoring =
          states_.unable_to_reach(&StateSpace::State::is_reduced, false, first);
      if (ignoring.empty()) {
        return;
      }
      std::ranges::for_each(ignoring, [&](Index state) { expand(state, false); });
    }
    if (options_.progress && steps_ >= next_progress_) {
      next_progress_ = steps_ + 50'000;
      options_.progress(states_.size());
    }
  }
}

void Explorer::start_afresh() {
  if (world_) {
    coverage_.add(world_->runtime());
  }
  world_.reset();
  world_ = make_world(*this);
  present_.reset();
}

/// The inside of a native block cannot be saved, so such a state is reached anew from the start.
void Explorer::go_to(Index state) {
  if (present_ == state) {
    return;
  }
  if (!must_replay_) {
    world_->restore(states_[state].key(), states_[state].rest());
  } else {
    start_afresh();
    for (const Turn& turn : states_.way_to(state)) {
      script_.begin(turn.choices);
      world_->make(world_->moves().at(turn.move), true);
    }
  }
  present_ = state;
}

bool Explorer::is_cut_off() {
  if (world_->live_messages() <= max_messages_per_call * options_.calls &&
      world_->live_calls() <= max_spawned_calls + options_.calls) {
    return false;
  }
  bounds_.insert(fmt::format(
      "ways with more than {} messages a call, or {} spawned calls, under way at once were cut off",
      max_messages_per_call, max_spawned_calls));
  return true;
}

/// A pool is plentiful while all calls that can be under way could hold as much of it as any one does.
void Explorer::look_for_scarce_pools() {
  const auto calls = static_cast<std::int64_t>(max_spawned_calls) + options_.calls + 1;
  for (const Call* call : world_->runtime().calls.listed()) {
    for (const Holding* holding = call->holdings; holding != nullptr; holding = holding->next) {
      const int pool = world_->runtime().pools.pool_of(*holding).index;
      std::int64_t held = 1;  // A transition may seize one more, and release it again.
      for (const Holding* other = holding; other != nullptr; other = other->next) {
        held += other->group == holding->group ? 1 : 0;
      }
      if (!sharing_.is_contended(pool) && held * calls > model_.pools[pool].size) {
        irregularities_.scarce_pools.insert(pool);
        is_void_ = true;
      }
    }
  }
}

void Explorer::expand(Index index, bool may_reduce) {
  go_to(index);
  if (options_.reduces) {
    look_for_scarce_pools();
  }
  if (is_cut_off()) {
    return;
  }
  const std::vector<World::Move> moves = world_->moves();
  if (moves.empty() && !world_->is_over()) {
    const std::string text = "deadlock: " + world_->describe_waits();
    note(Fault::Kind::deadlock, text, text, index, nullptr);
  }
  const std::size_t independent = may_reduce ? world_->independent_moves(moves).size() : 0;
  StateSpace::State& state = states_[index];
  state.is_reduced = independent != 0 && independent < moves.size();
  state.may_end = moves.empty() || world_->is_over();
  make_moves(index, moves, false);
}

/// Either the early ones or the others. The world must be in this state.
void Explorer::make_moves(Index index, const std::vector<World::Move>& moves, bool early) {
  StateSpace::State& state = states_[index];
  std::vector<std::uint32_t> candidates(moves.size());
  std::iota(candidates.begin(), candidates.end(), 0);
  std::vector<std::uint32_t> chosen;
  for (const std::uint32_t number : state.is_reduced ? world_->independent_moves(moves) : candidates) {
    const World::Move move = moves[number];
    const bool is_past_last_call = move.kind == World::Move::Kind::start_call && world_->is_over() &&
                                   state.round + 1 >= rounds_of_sources_;
    if (is_past_last_call) {
      continue;
    }
    if (move.is_early == early) {
      chosen.push_back(number);
    } else if (move.is_early && !std::exchange(state.is_deferred, true)) {
      deferred_.push_back(index);
    }
  }
  state.is_deferred = state.is_deferred && !early;
  if (!early) {
    state.lets_time_pass =
        std::ranges::none_of(chosen, [&](std::uint32_t number) { return world_->is_instant(moves[number]); });
  }
  for (const std::uint32_t number : chosen) {
    take(index, number, moves[number]);
  }
}

/// Makes a move in every way that it can go.
void Explorer::take(Index state, std::uint32_t number, World::Move move) {
  std::optional<std::string> choices = "";
  for (std::size_t tries = 0; choices; ++tries, ++steps_) {
    if (tries == max_ways_of_a_move) {
      bounds_.insert(fmt::format("one transition can go more than {} ways", max_ways_of_a_move));
      return;
    }
    go_to(state);
    present_.reset();
    const bool starts_round = move.kind == World::Move::Kind::start_call && world_->is_over();
    const Message* input = world_->message_of(move);
    const bool is_relayed = options_.reduces && input != nullptr && sharing_.is_relay(*input->unit);
    relay_input_ = is_relayed ? Channel{input->unit->party, world_->sender_of(*input), input->via}
                              : Channel{none, none, none};
    const bool is_instant = world_->is_instant(move);
    events_.clear();
    script_.begin(*choices);
    std::optional<std::string> error;
    try {
      world_->make(move, true);
    } catch (const RunError& thrown) {
      error = thrown.what();
    }
    relay_input_.reset();
    choices = script_.following();
    const Turn turn{number, script_.choices()};
    note_events(state, turn);
    if (error) {
      note(Fault::Kind::error, error->substr(0, error->rfind("\n  at time")),
           error->substr(0, error->find('\n')), state, &turn);
      states_[state].may_end = true;
      states_[state].lets_time_pass |= is_instant;
      start_afresh();
    } else {
      states_[state].lets_time_pass |= is_instant && world_->has_taken_time();
      add_successor(state, turn, starts_round, is_instant);
    }
  }
}

void Explorer::add_successor(Index state, const Turn& turn, bool starts_round, bool is_instant) {
  world_->save(key_, rest_);
  std::optional<Index> successor = states_.find(key_);
  // A scenario can replay at most 8 calls.
  const int rounds = std::min(max_rounds, 8 / options_.calls);
  if (!successor && starts_round && states_[state].round + 1 >= rounds) {
    bounds_.insert(fmt::format("{}, but no more than {} calls in a row were tried",
                               influence_.reads_call_ids()
                                   ? "each call has a new `call.id`"
                                   : "calls leave shared blocks in further new states",
                               rounds * options_.calls));
    return;
  }
  if (!successor) {
    successor = states_.add(key_, rest_, state, turn);
    states_[*successor].round += starts_round ? 1 : 0;
  }
  states_.add_edge(state, *successor, is_instant);
}

void Explorer::note(Fault::Kind kind, const std::string& text, const std::string& identity, Index state,
                    const Turn* turn) {
  if (identities_.insert(identity).second) {
    std::vector<Turn>& way = findings_.emplace_back(Finding{{kind, text}, states_.way_to(state)}).way;
    if (turn != nullptr) {
      way.push_back(*turn);
    }
  }
}

void Explorer::note_events(Index state, const Turn& turn) {
  for (const TraceEvent& event : events_) {
    if (event.kind == TraceEvent::Kind::call_end) {
      outcomes_.emplace(event.name);
    } else if (event.kind == TraceEvent::Kind::unhandled) {
      const std::string text =
          fmt::format("{}: unhandled: {} reaches {} in state {}; give it a transition, `save` or `ignore`",
                      place_of(event.to, event.detail), event.name, event.to, event.detail);
      const std::string block{find_block(model_, without_index(event.to)) ? without_index(event.to)
                                                                          : event.to};
      note(Fault::Kind::unhandled, text, fmt::format("{}\n{}\n{}", event.name, block, event.detail), state,
           &turn);
    } else {
      const bool is_leak = event.detail.starts_with("it holds ");
      note(is_leak ? Fault::Kind::leak : Fault::Kind::stall,
           fmt::format("{}: {}: nothing more can happen after {}, but {}", place_of(event.to, ""),
                       is_leak ? "leak" : "stall", event.name, event.detail),
           std::string{event.detail}, state, &turn);
    }
  }
}

/// The line of a state, or else of its block.
std::string Explorer::place_of(std::string_view party, std::string_view state) const {
  const std::optional<FoundBlock> found = find_block(model_, party);
  if (!found) {
    return model_.files.front().path;
  }
  const Block& block = found->block;
  const auto row = std::ranges::find(block.states, state) - block.states.begin();
  return file_and_line(model_.files, row < block.any_row() ? block.state_places[row] : block.place);
}

/// A loop is endless if no decision and no order leads out of it. One that may be left, such as a
/// retransmission over a lossy link, is no fault. A timer is no way out of a loop that takes no time.
void Explorer::find_endless_loops() {
  for (Index state = 0; state < states_.size(); ++state) {
    states_[state].may_end = states_[state].may_end || states_[state].is_deferred;
  }
  using State = StateSpace::State;
  const std::vector<Index> trapped = states_.unable_to_reach(&State::may_end, true);
  note_loop(trapped, "endless loop: from here on, no decision and no order of signals ends the call");
  if (trapped.empty()) {
    note_loop(states_.unable_to_reach(&State::lets_time_pass, true, 0, true),
              "endless loop: from here on, signals go round and time never advances; give a step in the loop "
              "a `cp` cost or an `after` delay, or a way out");
  }
}

void Explorer::note_loop(const std::vector<Index>& trapped, const std::string& text) {
  if (trapped.empty()) {
    return;
  }
  note(Fault::Kind::endless, text, text, trapped.front(), nullptr);
  go_to(trapped.front());
  present_.reset();
  // Once round the loop, for the chart.
  world_->save(key_, rest_);
  for (std::set<std::string> seen; seen.insert(key_).second && seen.size() < 1000;
       world_->save(key_, rest_)) {
    script_.begin("");
    const std::vector<World::Move> moves = world_->moves();
    const auto instant =
        std::ranges::find_if(moves, [&](World::Move move) { return world_->is_instant(move); });
    const auto number = static_cast<std::uint32_t>(instant != moves.end() ? instant - moves.begin() : 0);
    world_->make(moves[number], true);
    findings_.back().way.push_back({number, script_.choices()});
  }
}

}  // namespace telsim::detail
