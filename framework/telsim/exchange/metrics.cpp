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

void count_station(Counters& counters, const Station& station, int only_lane, double now) {
  for (int lane = 0; lane < static_cast<int>(station.lanes()); ++lane) {
    if (only_lane == none || lane == only_lane) {
      const Station::LaneStatistics& statistics = station.lane_statistics(lane);
      counters.busy_time += statistics.running.area(now);
      counters.waiting_time += statistics.waiting.area(now);
      counters.total_wait += statistics.total_wait;
      counters.jobs_started += real(statistics.started);
      counters.jobs_completed += real(statistics.completed);
    }
  }
  const auto most =
      only_lane == none ? station.most_waiting() : station.lane_statistics(only_lane).most_waiting;
  counters.most_waiting = std::max(counters.most_waiting, real(most));
  counters.servers += station.servers() == Station::unlimited ? 0 : station.servers();
}

void count_processor(Counters& counters, const Processor& processor, int only_lane, double now) {
  count_station(counters, processor.station, only_lane, now);
  counters.parts += 1;
  counters.down_time += processor.down.area(now);
  for (int lane = 0; lane < std::ssize(processor.dropped); ++lane) {
    counters.dropped += only_lane == none || only_lane == lane ? real(processor.dropped[lane]) : 0;
  }
}

void count_pool(Counters& counters, const Pool& pool, double now) {
  counters.parts += real(pool.size);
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
      count_station(counters, *direction.transmitter, none, now);
      busiest = std::max(busiest, direction.transmitter->busy_time());
    }
  }
  counters.busy_time = busiest;
  counters.servers = std::min(counters.servers, 1.0);
  counters.parts = 1;
  counters.down_time = link.down.area(now);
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
  }
  std::vector<std::string> unseen;
  for (const auto& [name, has_occurred] : is_seen) {
    unseen.insert(unseen.end(), has_occurred ? 0 : 1, name);
  }
  return unseen;
}

Counters counters_of(const Runtime& runtime, const Metric& metric) {
  const double time = runtime.simulation().now();
  Counters counters{
      .elapsed = time - runtime.measured_since,
      .started = real(runtime.calls.counts().started),
      .finished = real(runtime.calls.counts().finished),
      .stalled = real(runtime.incidents.stalls.count + runtime.incidents.deadlocks.count),
      .in_progress = real(runtime.calls.in_progress()) - real(runtime.incidents.deadlocks.count),
      .signals = real(runtime.dispatcher.signals),
      .unhandled = real(runtime.incidents.unhandled.count)};
  for (int i = metric.subjects.first; i < metric.subjects.first + metric.subjects.count; ++i) {
    switch (metric.kind->group) {
      case MetricGroup::calls:
      case MetricGroup::signals:
        break;
      case MetricGroup::outcome:
        counters.with_outcome = real(runtime.calls.counts().outcomes[i].calls);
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
        counters.observed = runtime.measures[i].tally;
        counters.quantiles = &runtime.measures[i].quantiles;
        counters.scale = report_scale(runtime.model.measures[i].type);
        counters.probability = metric.kind->probability;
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
    visit(processor.model.name, processor.station.waiting());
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
