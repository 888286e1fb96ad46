#include <telsim/charts/selection.hpp>

#include <algorithm>

#include <fmt/format.h>

#include <telsim/io/nearest.hpp>
#include <telsim/model/lookup.hpp>
#include <telsim/model/model.hpp>

namespace telsim::detail {
namespace {

using Kind = TraceEvent::Kind;

bool is_slower(const RankedCall& a, const RankedCall& b) {
  return a.time != b.time ? a.time > b.time : a.call < b.call;
}

/// The node that has a measure, and the measure as its design gives it.
std::pair<int, const MeasureDesign*> locate(const Model& model, std::size_t measure) {
  for (int node = 0; node < std::ssize(model.nodes); ++node) {
    const std::vector<MeasureDesign>& measures = model.design_of(node).measures;
    const int own = static_cast<int>(measure) - model.nodes[node].first_measure;
    if (own >= 0 && own < std::ssize(measures)) {
      return {node, &measures[own]};
    }
  }
  throw InputError{
      fmt::format("'{}' is gathered from others, which a trace does not follow; name one under `measures`, "
                  "with its node",
                  model.measures[measure].name)};
}

}  // namespace

std::size_t find_timed_measure(const Model& model, const std::string& name) {
  const int index = index_named(model.measures, name);
  if (index == none) {
    throw InputError{
        fmt::format("there is no measure '{}'; {}", name, suggest(name, names_of(model.measures)))};
  }
  if (locate(model, index).second->is_recorded) {
    throw InputError{fmt::format(
        "'{}' comes from `record`, which a trace does not show; name one under `measures`", name)};
  }
  return index;
}

CallFinder::CallFinder(const Model& model, CallCriteria criteria)
    : criteria_{std::move(criteria)}, warmup_{model.run.warmup} {
  if (!criteria_.measure) {
    return;
  }
  const auto [node, design] = locate(model, *criteria_.measure);
  const auto points_of = [&, own = node](const std::vector<MeasurePoint>& points) {
    std::vector<Point> named;
    for (const MeasurePoint& point : points) {
      const Range nodes = own != 0 ? Range{own, 1} : point.nodes;
      Point& added = named.emplace_back(Point{model.signals[point.signal].name});
      for (int i = nodes.first; i < nodes.end(); ++i) {
        for (const Block& block : model.design_of(i).blocks) {
          added.blocks.insert(model.nodes[i].prefix + block.name);
        }
      }
    }
    return named;
  };
  from_ = points_of(design->from);
  to_ = points_of(design->to);
  ends_with_call_ = design->ends_with_call;
}

void CallFinder::observe(const TraceEvent& event) {
  if (event.call == 0 || (!criteria_.numbers.empty() && !criteria_.numbers.contains(event.call))) {
    return;
  }
  if (event.kind == Kind::call_start) {
    stopwatches_[event.call].start = from_.empty() ? std::optional{event.time} : std::nullopt;
  } else if (event.is_arrival() && criteria_.measure) {
    measure(event);
  } else if (event.kind == Kind::call_end || event.kind == Kind::stall) {
    Stopwatch stopwatch = stopwatches_[event.call];
    stopwatches_.erase(event.call);
    const bool has_stalled = event.kind == Kind::stall;
    if (!criteria_.measure || (ends_with_call_ && !has_stalled && !stopwatch.end)) {
      stopwatch.end = event.time;
    }
    const bool has_outcome =
        criteria_.outcomes.empty() || (!has_stalled && criteria_.outcomes.contains(event.name));
    if (has_outcome && (has_stalled || !criteria_.is_stalled)) {
      consider(event.call, stopwatch);
    }
  }
}

void CallFinder::measure(const TraceEvent& event) {
  const auto is_met = [&](const Point& point) {
    return event.name == point.signal && (point.blocks.empty() || point.blocks.contains(event.to) ||
                                          point.blocks.contains(without_index(event.to)));
  };
  Stopwatch& stopwatch = stopwatches_[event.call];
  if (stopwatch.start && !stopwatch.end && std::ranges::any_of(to_, is_met)) {
    stopwatch.end = event.time;
  } else if (!stopwatch.start && std::ranges::any_of(from_, is_met)) {
    stopwatch.start = event.time;
  }
}

void CallFinder::consider(std::uint64_t call, const Stopwatch& stopwatch) {
  if (criteria_.slowest == 0) {
    add(call);
  } else if (stopwatch.start && stopwatch.end && (warmup_ == 0 || *stopwatch.end > warmup_) &&
             *stopwatch.end >= criteria_.from && *stopwatch.end <= criteria_.to) {
    ranking_.push_back({call, *stopwatch.end - *stopwatch.start});
    std::ranges::push_heap(ranking_, is_slower);
    if (ranking_.size() > criteria_.slowest) {
      std::ranges::pop_heap(ranking_, is_slower);
      ranking_.pop_back();
    }
  }
}

void CallFinder::finish() {
  // A call that is still under way has no outcome, but may have been measured.
  if (criteria_.measure && criteria_.outcomes.empty() && !criteria_.is_stalled) {
    for (const auto& [call, stopwatch] : stopwatches_) {
      consider(call, stopwatch);
    }
  }
  stopwatches_.clear();
  std::ranges::sort(ranking_, is_slower);
  for (const RankedCall& ranked : ranking_) {
    add(ranked.call);
  }
}

void CallFinder::add(std::uint64_t call) {
  found_.resize(std::max<std::size_t>(found_.size(), call + 1));
  found_[call] = true;
  ++count_;
}

}  // namespace telsim::detail
