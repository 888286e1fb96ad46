// Runs a search, and shows the way to each of its faults.
#include <telsim/verify/explore.hpp>

#include <telsim/charts/draw.hpp>
#include <telsim/verify/explorer.hpp>
#include <telsim/verify/scenario_text.hpp>

namespace telsim {
namespace {

using namespace detail;

/// Notes all that happens, with the times that it would have in an idle system.
class Witness final : public Observer {
 public:
  void observe(const TraceEvent& event) override {
    TraceEvent& noted = events.emplace_back(event);
    noted.time = shown_time_ = std::max(shown_time_, world->time());
    if (event.kind == TraceEvent::Kind::call_start) {
      starts_[event.call] = noted.time;
    } else if (event.kind == TraceEvent::Kind::stall || event.kind == TraceEvent::Kind::call_end) {
      noted.duration = noted.time - starts_[event.call];
    }
  }

  std::vector<TraceEvent> events;
  const World* world = nullptr;

 private:
  Nanoseconds shown_time_ = 0;
  std::map<std::uint64_t, Nanoseconds> starts_;
};

Fault illustrate(Explorer& search, const Explorer::Finding& finding, const ExploreOptions& options,
                 std::size_t number) {
  Fault fault = finding.fault;
  Witness witness;
  const std::unique_ptr<World> world = search.make_world(witness);
  witness.world = world.get();
  ScenarioText scenario{.name = fmt::format("fault_{}", number),
                        .comment = fault.text.substr(0, fault.text.find('\n')),
                        .calls = options.calls,
                        .is_typical = true,
                        .forbids_unhandled = true,
                        .settings = options.settings};
  search.script().log = &scenario.decisions;
  try {
    for (const Turn& turn : finding.way) {
      const std::vector<World::Move> moves = world->moves();
      const World::Move move = moves.at(turn.move);
      if (move.kind == World::Move::Kind::start_call) {
        scenario.traffic =
            scenario.traffic.empty() ? world->runtime().model.sources[move.index].name : scenario.traffic;
        scenario.calls += world->is_over() ? options.calls : 0;
      }
      if (move.kind != World::Move::Kind::initialise) {
        scenario.order.push_back(world->labels(moves)[turn.move]);
      }
      search.script().begin(turn.choices);
      if (world->make(move, true) && !scenario.order.empty()) {
        scenario.order.back() += World::pause_mark;
      }
    }
  } catch (const RunError& error) {
    fault.text = error.what();
    fault.text.replace(fault.text.rfind("at time"), std::string_view{"at time 0s, "}.size(), "in ");
  }
  search.script().log = nullptr;
  fault.chart = draw_chart(witness.events, ChartFormat::text);
  fault.scenario = write_scenario(scenario);
  return fault;
}

}  // namespace

Exploration explore(const Spec& spec, const ExploreOptions& options) {
  if (options.calls < 1 || options.calls > 8) {
    throw UsageError{fmt::format("explore cannot take {} calls; give 1 to 8", options.calls)};
  }
  if (options.early_timeouts.value_or(0) < 0) {
    throw UsageError{"explore cannot take a negative number of early timeouts; give 0 or more"};
  }
  for (Irregularities irregularities;;) {
    Explorer search{spec, options, irregularities};
    Exploration result = search.run();
    if (search.irregularities() != irregularities) {
      irregularities = search.irregularities();
      continue;
    }
    for (const Explorer::Finding& finding : search.findings()) {
      result.faults.push_back(illustrate(search, finding, options, result.faults.size() + 1));
    }
    return result;
  }
}

}  // namespace telsim
