// A breadth-first search, so the first way found to each fault is a shortest one.
#include <telsim/verify/explore.hpp>

#include <algorithm>
#include <numeric>
#include <unordered_map>

#include <fmt/format.h>

#include <telsim/charts/draw.hpp>
#include <telsim/explore/script.hpp>
#include <telsim/explore/world.hpp>
#include <telsim/model/lookup.hpp>
#include <telsim/verify/scenario_text.hpp>

namespace telsim {
namespace {

using namespace detail;

// A state with more than these under way is not followed further: a retransmission or a redial without a
// bound would otherwise make the states endless.
constexpr std::int64_t max_messages_per_call = 32;
constexpr std::size_t max_spawned_calls = 6;
constexpr std::size_t max_sources = 64;
constexpr std::size_t max_bytes = std::size_t{3} << 30;

struct Turn {
  std::uint32_t move;  ///< Its place among World::moves().
  std::string choices;
};

struct State {
  std::string key;
  std::string rest;
  std::uint32_t parent;
  Turn step;
  bool may_end = true;  ///< Until it has been expanded, nothing speaks against it.
};

struct Edge {
  std::uint32_t from;
  std::uint32_t to;
};

/// Notes what went wrong in one move; and all that happened, when a chart is wanted.
class Witness final : public Observer {
 public:
  void observe(const TraceEvent& event) override {
    if (event.kind == TraceEvent::Kind::stall || event.kind == TraceEvent::Kind::unhandled ||
        event.kind == TraceEvent::Kind::call_end || clock) {
      events.push_back(event);
      TraceEvent& noted = events.back();
      noted.time = clock ? clock() : 0;
      if (event.kind == TraceEvent::Kind::call_start) {
        starts_[event.call] = noted.time;
      } else if (event.kind == TraceEvent::Kind::stall || event.kind == TraceEvent::Kind::call_end) {
        noted.duration = noted.time - starts_[event.call];
      }
    }
  }

  std::vector<TraceEvent> events;
  std::function<Nanoseconds()> clock;

 private:
  std::map<std::uint64_t, Nanoseconds> starts_;
};

class Search {
 public:
  Search(const Spec& spec, const ExploreOptions& options)
      : spec_{spec},
        model_{spec.model()},
        options_{options},
        influence_{model_, options.timed},
        script_{model_, influence_} {
    bounds_ = influence_.bounds();
    for (const Design& design : model_.designs) {
      must_replay_ = must_replay_ || std::ranges::any_of(design.blocks, [](const Block& block) {
                       return !block.native.empty();
                     });
    }
    choose_sources();
  }

  Exploration run() {
    start_afresh();
    add_state(0, {});
    for (std::uint32_t state = 0; state < states_.size() && !must_stop(); ++state) {
      expand(state);
      if (options_.progress && state % 4096 == 0) {
        options_.progress(states_.size());
      }
    }
    find_endless_loop();
    Exploration result{
        states_.size(), steps_, {}, {bounds_.begin(), bounds_.end()}, {outcomes_.begin(), outcomes_.end()}};
    for (const auto& [fault, way] : found_) {
      result.faults.push_back(illustrate(fault, way, result.faults.size() + 1));
    }
    return result;
  }

 private:
  void choose_sources() {
    sources_ = {find_source(model_, options_.traffic)};
    if (!options_.traffic.empty()) {
      return;
    }
    sources_.resize(std::min(model_.sources.size(), max_sources));
    std::iota(sources_.begin(), sources_.end(), 0);
    if (sources_.size() < model_.sources.size()) {
      bounds_.insert(
          fmt::format("calls came from only the first {} sources; name another with --traffic", max_sources));
    }
  }

  bool must_stop() {
    if (states_.size() >= options_.max_states || bytes_ > max_bytes) {
      bounds_.insert(bytes_ > max_bytes ? "the limit of 3 GB of states"
                                        : fmt::format("the limit of {} states; raise it with --max-states",
                                                      options_.max_states));
    } else if (found_.size() >= options_.max_faults) {
      bounds_.insert(fmt::format("it stopped at {} faults", found_.size()));
    } else {
      return false;
    }
    return true;
  }

  void start_afresh() {
    world_.reset();
    world_ = std::make_unique<World>(
        spec_, influence_, World::Options{sources_, options_.calls, options_.timed}, script_, witness_);
  }

  std::vector<Turn> way_to(std::uint32_t state) const {
    std::vector<Turn> way;
    for (; state != 0; state = states_[state].parent) {
      way.push_back(states_[state].step);
    }
    std::ranges::reverse(way);
    return way;
  }

  /// The inside of a native block cannot be saved, so such a state is reached anew from the start.
  void go_to(std::uint32_t state) {
    if (!must_replay_) {
      world_->restore(states_[state].key, states_[state].rest);
      return;
    }
    start_afresh();
    for (const Turn& step : way_to(state)) {
      script_.begin(step.choices);
      world_->make(world_->moves().at(step.move));
    }
  }

  std::uint32_t add_state(std::uint32_t parent, const Turn& step) {
    world_->save(key_, rest_);
    if (const auto known = indexes_.find(key_); known != indexes_.end()) {
      return known->second;
    }
    states_.push_back({key_, rest_, parent, step});
    bytes_ += key_.size() + rest_.size() + sizeof(State) * 2;
    return indexes_[states_.back().key] = static_cast<std::uint32_t>(states_.size()) - 1;
  }

  /// Makes each move in every way that it can go, and calls `visit(step, error)` after each.
  template <class Visitor>
  void for_each_step(std::uint32_t state, const std::vector<World::Move>& moves, const Visitor& visit) {
    for (std::uint32_t move = 0; move < moves.size(); ++move) {
      std::optional<std::string> choices = "";
      for (std::size_t tries = 0; choices; ++tries) {
        if (tries == max_decisions) {
          bounds_.insert(fmt::format("one transition can go more than {} ways", max_decisions));
          break;
        }
        go_to(state);
        witness_.events.clear();
        script_.begin(*choices);
        std::optional<std::string> error;
        try {
          world_->make(moves[move]);
        } catch (const RunError& thrown) {
          error = thrown.what();
        }
        choices = script_.following();
        visit(Turn{move, script_.choices()}, error);
        if (error) {
          start_afresh();
        }
      }
    }
  }

  void expand(std::uint32_t state) {
    go_to(state);
    if (world_->live_messages() > max_messages_per_call * options_.calls ||
        world_->live_calls() > max_spawned_calls + options_.calls) {
      bounds_.insert(fmt::format(
          "ways with more than {} messages a call, or {} spawned calls, under way at once were cut off",
          max_messages_per_call, max_spawned_calls));
      return;
    }
    const std::vector<World::Move> moves = world_->moves();
    if (moves.empty() && !world_->is_over()) {
      note(Fault::Kind::deadlock, "deadlock: " + world_->describe_waits(), "", way_to(state));
    }
    states_[state].may_end = moves.empty() || world_->is_over();
    for_each_step(state, moves, [&](const Turn& step, const std::optional<std::string>& error) {
      ++steps_;
      note_faults(state, step, error);
      if (error) {
        states_[state].may_end = true;
      } else {
        edges_.push_back({state, add_state(state, step)});
        bytes_ += 2 * sizeof(Edge);
      }
    });
  }

  void note(Fault::Kind kind, const std::string& text, const std::string& identity, std::vector<Turn> way) {
    if (identities_.insert(identity.empty() ? text : identity).second) {
      found_.emplace_back(Fault{kind, text}, std::move(way));
    }
  }

  void note_faults(std::uint32_t state, const Turn& step, const std::optional<std::string>& error) {
    const auto add = [&](Fault::Kind kind, const std::string& text, const std::string& identity) {
      if (!identities_.contains(identity)) {
        std::vector<Turn> way = way_to(state);
        way.push_back(step);
        note(kind, text, identity, std::move(way));
      }
    };
    for (const TraceEvent& event : witness_.events) {
      if (event.kind == TraceEvent::Kind::call_end) {
        outcomes_.emplace(event.name);
      } else if (event.kind == TraceEvent::Kind::unhandled) {
        const std::string text =
            fmt::format("{}: unhandled: {} reaches {} in state {}; give it a transition, `save` or `ignore`",
                        place_of(event.to, event.detail), event.name, event.to, event.detail);
        add(Fault::Kind::unhandled, text, text);
      } else {
        const bool is_leak = event.detail.starts_with("it holds ");
        add(is_leak ? Fault::Kind::leak : Fault::Kind::stall,
            fmt::format("{}: {}: nothing more can happen after {}, but {}", place_of(event.to, ""),
                        is_leak ? "leak" : "stall", event.name, event.detail),
            std::string{event.detail});
      }
    }
    if (error) {
      add(Fault::Kind::error, error->substr(0, error->rfind("\n  at time")),
          error->substr(0, error->find('\n')));
    }
  }

  /// The line of a state, or else of its block.
  std::string place_of(std::string_view party, std::string_view state) const {
    const std::optional<FoundBlock> found = find_block(model_, party);
    if (!found) {
      return model_.files.front().path;
    }
    const Block& block = found->block;
    const auto row = std::ranges::find(block.states, state) - block.states.begin();
    return file_and_line(model_.files, row < block.any_row() ? block.state_places[row] : block.place);
  }

  /// A loop is endless if no decision and no order leads out of it. One that may be left, such as a
  /// retransmission over a lossy link, is no fault.
  void find_endless_loop() {
    std::ranges::sort(edges_, {}, &Edge::to);
    std::vector<std::uint32_t> work;
    for (std::uint32_t state = 0; state < states_.size(); ++state) {
      work.insert(work.end(), states_[state].may_end ? 1 : 0, state);
    }
    while (!work.empty()) {
      const std::uint32_t state = work.back();
      work.pop_back();
      for (auto edge = std::ranges::lower_bound(edges_, state, {}, &Edge::to);
           edge != edges_.end() && edge->to == state; ++edge) {
        if (!std::exchange(states_[edge->from].may_end, true)) {
          work.push_back(edge->from);
        }
      }
    }
    auto state =
        static_cast<std::uint32_t>(std::ranges::find(states_, false, &State::may_end) - states_.begin());
    if (state == states_.size()) {
      return;
    }
    std::vector<Turn> way = way_to(state);
    for (std::set<std::uint32_t> seen; seen.insert(state).second;) {
      go_to(state);
      script_.begin("");
      world_->make(world_->moves().front());
      way.push_back({0, script_.choices()});
      state = add_state(state, way.back());
    }
    note(Fault::Kind::endless,
         "endless loop: from here on, no decision and no order of signals ends the call", "", std::move(way));
  }

  /// Plays the way again, this time with everything noted.
  Fault illustrate(Fault fault, const std::vector<Turn>& way, std::size_t number) {
    start_afresh();
    ScenarioText scenario{.name = fmt::format("fault_{}", number),
                          .comment = fault.text.substr(0, fault.text.find('\n')),
                          .calls = options_.calls,
                          .is_typical = true,
                          .forbids_unhandled = true,
                          .settings = options_.settings};
    witness_.events.clear();
    witness_.clock = [this] { return shown_time_ = std::max(shown_time_, world_->time()); };
    shown_time_ = 0;
    script_.log = &scenario.decisions;
    try {
      for (const Turn& step : way) {
        const std::vector<World::Move> moves = world_->moves();
        const World::Move move = moves.at(step.move);
        if (move.kind == World::Move::Kind::start_call && scenario.traffic.empty()) {
          scenario.traffic = model_.sources[move.index].name;
        }
        if (move.kind != World::Move::Kind::initialise) {
          scenario.order.push_back(world_->labels(moves)[step.move]);
        }
        script_.begin(step.choices);
        world_->make(move);
      }
    } catch (const RunError& error) {
      fault.text = error.what();
      fault.text.replace(fault.text.rfind("at time"), std::string_view{"at time 0s, "}.size(), "in ");
    }
    script_.log = nullptr;
    fault.chart = draw_chart(witness_.events, ChartFormat::text);
    fault.scenario = write_scenario(scenario);
    return fault;
  }

  static constexpr std::size_t max_decisions = 100'000;

  const Spec& spec_;
  const Model& model_;
  const ExploreOptions& options_;
  Influence influence_;
  Script script_;
  Witness witness_;
  std::unique_ptr<World> world_;
  std::vector<int> sources_;
  bool must_replay_ = false;

  std::deque<State> states_;
  std::unordered_map<std::string_view, std::uint32_t> indexes_;
  std::vector<Edge> edges_;
  std::size_t steps_ = 0;
  std::size_t bytes_ = 0;
  std::string key_;
  std::string rest_;
  Nanoseconds shown_time_ = 0;

  std::vector<std::pair<Fault, std::vector<Turn>>> found_;
  std::set<std::string> identities_;
  std::set<std::string> bounds_;
  std::set<std::string> outcomes_;
};

}  // namespace

Exploration explore(const Spec& spec, const ExploreOptions& options) {
  if (options.calls < 1 || options.calls > 8) {
    throw UsageError{fmt::format("explore cannot take {} calls; give 1 to 8", options.calls)};
  }
  return Search{spec, options}.run();
}

}  // namespace telsim
