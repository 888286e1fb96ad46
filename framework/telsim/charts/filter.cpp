#include <telsim/charts/filter.hpp>
#include <telsim/model/lookup.hpp>

namespace telsim::detail {
namespace {

/// A state, a pool or an outcome may have the same name as a signal.
bool names_signal(TraceEvent::Kind kind) {
  using enum TraceEvent::Kind;
  const bool is_about_call = kind == call_start || kind == call_end || kind == stall;
  return kind != state && !is_about_call && (kind < seized || kind == late);
}

}  // namespace

bool TraceFilter::passes(const TraceEvent& event) const {
  return event.time >= from && event.time <= to && passes_by_name(event);
}

bool TraceFilter::passes_by_name(const TraceEvent& event) const {
  const auto is_chosen = [&](std::string_view party) {
    return blocks.contains(party) || blocks.contains(without_index(party));
  };
  return (blocks.empty() || is_chosen(event.from) || is_chosen(event.to)) &&
         (signals.empty() || (names_signal(event.kind) && signals.contains(event.name)));
}

}  // namespace telsim::detail
