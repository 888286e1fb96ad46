// Writing a scenario from a run.
#include <telsim/verify/verify.hpp>

#include <algorithm>

#include <fmt/format.h>

#include <telsim/model/lookup.hpp>
#include <telsim/verify/playback.hpp>
#include <telsim/verify/scenario_text.hpp>

namespace telsim::detail {
namespace {

/// Signals that were under way together, to different blocks, form a group: which came first is no part
/// of the design, and may change with any cost or delay.
std::vector<std::vector<std::string>> group_arrivals(const std::vector<TraceEvent>& events) {
  std::vector<std::vector<std::string>> groups;
  std::set<std::uint32_t> under_way;
  std::set<std::uint32_t> under_way_at_first;
  std::set<std::string_view> receivers;
  for (const TraceEvent& event : events) {
    if (event.kind == TraceEvent::Kind::sent && event.duration == 0) {
      under_way.insert(event.message);
    }
    if (!event.is_arrival()) {
      continue;
    }
    const bool is_prompt = under_way.erase(event.message) != 0;
    if (!under_way_at_first.contains(event.message) || receivers.contains(event.to) ||
        receivers.size() >= 16) {
      groups.emplace_back();
      receivers.clear();
      under_way_at_first = is_prompt ? under_way : std::set<std::uint32_t>{};
    }
    receivers.insert(event.to);
    groups.back().push_back(signal_text(event));
  }
  return groups;
}

}  // namespace

std::string record_scenario(const Spec& spec, const std::string& name, const std::string& traffic,
                            const std::vector<std::string>& settings) {
  const Model& model = spec.model();
  const Scenario scenario{.source = find_source(model, traffic), .seed = model.run.seed};
  const Playback playback{spec, scenario};
  const std::vector<TraceEvent>& events = playback.events();
  if (playback.error()) {
    throw RunError{*playback.error()};
  }
  const auto end = std::ranges::find(events, TraceEvent::Kind::call_end, &TraceEvent::kind);
  if (end == events.end()) {
    const auto stall = std::ranges::find(events, TraceEvent::Kind::stall, &TraceEvent::kind);
    throw RunError{"nothing was recorded, since " +
                   (stall != events.end()
                        ? fmt::format("the call stalls after {}: {}", stall->name, stall->detail)
                        : playback.mishaps().front().text)};
  }
  return write_scenario({.name = name,
                         .traffic = model.sources[scenario.source].name,
                         .seed = model.run.seed,
                         .settings = settings,
                         .decisions = playback.decisions(),
                         .expected = group_arrivals(events),
                         .outcome = std::string{end->name}});
}

}  // namespace telsim::detail
