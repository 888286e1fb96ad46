#include <telsim/exchange/metrics.hpp>

#include <algorithm>

#include <telsim/exchange/failures.hpp>
#include <telsim/exchange/traffic.hpp>

namespace telsim::detail {
namespace {

template <class Count>
double real(Count value) {
  return static_cast<double>(value);
}

void count_station(Counters& counters, const Station& station, int only_lane) {
  for (int lane = 0; lane < static_cast<int>(station.lanes()); ++lane) {
    if (only_lane == none || lane == only_lane) {
      const Station::LaneStatistics& statistics = station.lane_statistics(lane);
      const Station::LaneTotals totals = station.lane_totals(lane);
      counters.busy_time += totals.busy_time;
      counters.waiting_time += totals.waiting_time;
      counters.total_wait += totals.total_wait;
      counters.jobs_started += real(statistics.started);
      counters.jobs_completed += real(statistics.completed);
    }
  }
  const double most =
      only_lane == none ? real(station.most_waiting()) : station.lane_totals(only_lane).most_waiting;
  counters.most_waiting = std::max(counters.most_waiting, most);
  counters.servers += station.servers() == Station::unlimited ? 0 : station.mean_servers(counters.elapsed);
}

void count_processor(Counters& counters, const Processor& processor, int only_lane, double now) {
  count_station(counters, processor.station, only_lane);
  counters.parts += 1;
  counters.down_time += processor.down.area(now);
  for (int lane = 0; lane < std::ssize(processor.dropped); ++lane) {
    counters.dropped += only_lane == none || only_lane == lane ? real(processor.dropped[lane]) : 0;
  }
}

void count_pool(Counters& counters, const Pool& pool, double now) {
  const bool has_varied = pool.has_changed_size && counters.elapsed > 0;
  const double size = has_varied ? pool.size.area(now) / counters.elapsed : real(pool.size.value());
  counters.parts += size;
  counters.servers += size + (has_varied ? pool.surplus.area(now) / counters.elapsed : 0);
  counters.size_time += size * counters.elapsed;
  counters.preempted += real(pool.preempted);
  counters.down_time += pool.down.area(now);
  counters.busy_time += pool.busy.area(now);
  counters.waiting_time += pool.waiting.area(now);
  counters.seizures += real(pool.seizures);
  counters.refusals += real(pool.refusals);
  counters.grants += real(pool.grants);
  counters.total_nanoseconds += pool.total_wait;
}

/// A link is as busy as its busier direction.
void count_link(Counters& counters, const Link& link, int only_direction, double now) {
  const double busy_before = counters.busy_time;
  const double servers_before = counters.servers;
  double busiest = 0;
  for (int i = 0; i < std::ssize(link.directions); ++i) {
    const Link::Direction& direction = link.directions[i];
    if (only_direction != none && only_direction != i) {
      continue;
    }
    counters.messages += real(direction.messages);
    counters.lost += real(direction.lost);
    counters.dropped += real(direction.dropped);
    counters.delivered += real(direction.delivered);
    counters.total_nanoseconds += direction.total_delay;
    if (direction.transmitter) {
      count_station(counters, *direction.transmitter, none);
      busiest = std::max(busiest, direction.transmitter->busy_time());
    }
  }
  counters.busy_time = busy_before + busiest;
  counters.servers = std::min(counters.servers, servers_before + 1);
  counters.parts += 1;
  counters.down_time += link.down.area(now);
}

void count_calls(Counters& counters, const Runtime& runtime, int of_class) {
  const auto stuck_in = [&](const Incidents::Tally& tally) {
    const auto found = tally.by_class.find(of_class);
    return real(of_class == none ? tally.count : found != tally.by_class.end() ? found->second : 0);
  };
  const Calls& calls = runtime.calls;
  counters.started = real(calls.counts(of_class).started);
  counters.finished = real(calls.counts(of_class).finished);
  counters.stalled = stuck_in(runtime.incidents.stalls) + stuck_in(runtime.incidents.deadlocks);
  counters.in_progress = -stuck_in(runtime.incidents.deadlocks);
}

std::int64_t calls_in_progress(const Calls& calls, int of_class) {
  return of_class == none ? calls.in_progress() : std::ranges::count_if(calls.all(), [&](Call* call) {
    return call->id != 0 && calls.class_of(call) == of_class;
  });
}

void count_measure(Counters& counters, const Runtime& runtime, const Metric& metric) {
  const int index = metric.subjects.first;
  counters.observed = runtime.measures[index].tally;
  counters.quantiles = &runtime.measures[index].quantiles;
  counters.scale = report_scale(runtime.model.measures[index].type);
  counters.probability = metric.probability;
  if (metric.part != none) {
    const Measure::ServiceLevel level = runtime.measures.service_level(index, metric.part);
    counters.in_time = real(level.in_time);
    counters.decided = real(level.in_time + level.missed);
  }
}

template <class Incidents>
void add_by_falling_count(const Incidents& incidents, std::vector<Incident>& sorted) {
  for (const auto& entry : incidents) {
    sorted.push_back(entry.second);
  }
  std::ranges::stable_sort(sorted, std::greater{}, &Incident::count);
}

/// One that has occurred in any node of an array has been seen.
std::vector<std::string> unseen_disturbances(const Runtime& runtime, const Failures& failures,
                                             Nanoseconds since) {
  const Model& model = runtime.model;
  std::map<std::string, bool> is_seen;
  for (std::size_t i = 0; i < model.failures.size(); ++i) {
    const FailureDesign& design = model.design_of(model.failures[i].node).failures[model.failures[i].design];
    if (design.up_time != none) {
      is_seen["the failure " + design.name] |= failures.has_occurred(i, since);
    }
  }
  for (std::size_t i = 0; i < model.sources.size(); ++i) {
    if (const SourceDesign& design = model.design_of(model.sources[i]); design.burst != none) {
      is_seen["a burst of " + design.name] |= !runtime.traffic->is_silent(i, since);
    }
    if (const SourceDesign& design = model.design_of(model.sources[i]);
        !design.profile.stays.empty() && design.profile.repeats) {
      is_seen["one of the rates of " + design.name] |= !runtime.traffic->has_skipped_rate(i, since);
    }
  }
  std::vector<std::string> unseen;
  for (const auto& [name, has_occurred] : is_seen) {
    unseen.insert(unseen.end(), has_occurred ? 0 : 1, name);
  }
  return unseen;
}

Counters counters_of(const Runtime& runtime, const Metric& metric) {
  const double time = runtime.simulation().now();
  Counters counters{.elapsed = time - runtime.measured_since,
                    .signals = real(runtime.dispatcher.signals),
                    .unhandled = real(runtime.incidents.unhandled.count),
                    .late = real(runtime.calls.late_signals)};
  const MetricGroup group = metric.kind->group;
  if (group == MetricGroup::calls || group == MetricGroup::outcome) {
    count_calls(counters, runtime, metric.part);
  }
  if (metric.kind == metric_kind(MetricGroup::calls, "in_progress")) {
    counters.in_progress += real(calls_in_progress(runtime.calls, metric.part));
  }
  for (const int i : metric.all_subjects()) {
    switch (group) {
      case MetricGroup::calls:
      case MetricGroup::signals:
        break;
      case MetricGroup::outcome:
        counters.with_outcome = real(runtime.calls.counts(metric.part).outcomes[i].calls);
        break;
      case MetricGroup::processor:
        count_processor(counters, runtime.processors[i], metric.part, time);
        break;
      case MetricGroup::pool:
        count_pool(counters, runtime.pools[i], time);
        break;
      case MetricGroup::link:
        count_link(counters, runtime.links[i], metric.part, time);
        break;
      case MetricGroup::measure:
        count_measure(counters, runtime, metric);
        break;
    }
  }
  return counters;
}

}  // namespace

Sample sample_of(const Runtime& runtime, const Metric& metric) {
  return metric.kind->read(counters_of(runtime, metric));
}

std::vector<Quantiles::Bin> distribution_of(const Runtime& runtime, int measure) {
  std::vector<Quantiles::Bin> bins = runtime.measures[measure].quantiles.bins();
  for (Quantiles::Bin& bin : bins) {
    bin.value /= report_scale(runtime.model.measures[measure].type);
  }
  return bins;
}

/// Saved signals are left out, since their calls are counted.
double Runtime::population() const {
  std::int64_t all = calls.in_progress();
  visit_queues([&](const std::string& /*name*/, std::int64_t length) { all += length; });
  for (const Node& node : nodes) {
    for (const Unit& unit : node.units) {
      all -= unit.saved;
    }
  }
  return real(all);
}

void Runtime::visit_queues(const QueueVisitor& visit) const {
  for (const Node& node : nodes) {
    for (const Unit& unit : node.units) {
      if (unit.can_save) {
        visit("saved signals at " + tracer.party_names[unit.party], unit.saved);
      }
    }
  }
  for (const Processor& processor : processors) {
    visit(processor.model.name, processor.station.queue_length());
  }
  for (std::size_t i = 0; i < model.pools.size(); ++i) {
    visit(model.pools[i].name, pools[i].waiting.value());
  }
  for (std::size_t i = 0; i < model.links.size(); ++i) {
    for (const Link::Direction& direction : links[i].directions) {
      if (direction.transmitter) {
        visit(direction.transmitter->name(), direction.transmitter->waiting());
      }
    }
  }
}

RunResult result_of(const Runtime& runtime) {
  const Model& model = runtime.model;
  RunResult result{.duration = runtime.simulation().now() - runtime.measured_since};
  for (const Metric& metric : model.metrics) {
    const Sample sample = sample_of(runtime, metric);
    result.metrics.push_back(sample.value);
    result.weights.push_back(sample.weight);
  }
  add_by_falling_count(runtime.incidents.stalls.kinds, result.stalls);
  add_by_falling_count(runtime.incidents.deadlocks.kinds, result.stalls);
  add_by_falling_count(runtime.incidents.unhandled.kinds, result.unhandled);
  if (runtime.failures) {
    result.unseen =
        unseen_disturbances(runtime, *runtime.failures,
                            runtime.measured_since > 0 ? std::llround(runtime.measured_since * 1e9) : -1);
  }
  for (const Node& node : runtime.nodes) {
    for (const Unit& unit : node.units) {
      for (std::size_t rule = 0; rule < unit.rule_uses.size(); ++rule) {
        if (const RuleUse& use = unit.rule_uses[rule]; use.cp_time > 0) {
          const Block& block = *unit.block;
          const bool is_native = unit.native != nullptr;
          result.cp_by_transition.push_back(
              {.processor = unit.processor->model.name,
               .block = runtime.tracer.party_names[unit.party],
               .signal =
                   is_native ? model.signals[rule].name : input_name(model, block, block.rules[rule].column),
               .place = short_place(model.files,
                                    is_native ? block.place : node.design.sites[block.rules[rule].site]),
               .count = use.count,
               .seconds = real(use.cp_time) / nanoseconds_per_second});
        }
      }
    }
  }
  std::ranges::copy_if(runtime.cp_by_task, std::back_inserter(result.cp_by_transition),
                       [](const CpUse& use) { return use.seconds > 0; });
  for (std::size_t i = 0; i < model.outcomes.size(); ++i) {
    result.cp_by_outcome.push_back(
        {.outcome = model.outcomes[i],
         .count = runtime.calls.counts().outcomes[i].calls,
         .seconds = runtime.calls.counts().outcomes[i].cp_time / nanoseconds_per_second});
  }
  for (int i = 0; i < std::ssize(model.measures); ++i) {
    result.distributions.push_back(distribution_of(runtime, i));
  }
  return result;
}

}  // namespace telsim::detail
