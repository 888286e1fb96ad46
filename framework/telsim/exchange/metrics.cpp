// Reading the statistics. Nothing here changes them, so they can be read in mid-run.
#include <telsim/exchange/runtime.hpp>

#include <algorithm>

namespace telsim::detail {
namespace {

template <class Count>
double real(Count value) {
  return static_cast<double>(value);
}

/// The sums over some lanes of some stations.
struct StationTotals {
  void add(const Station& station, int only_lane, double now) {
    for (int lane = 0; lane < static_cast<int>(station.lanes()); ++lane) {
      if (only_lane == none || lane == only_lane) {
        const Station::LaneStatistics& statistics = station.lane_statistics(lane);
        busy_time += statistics.running.area(now);
        waiting_time += statistics.waiting.area(now);
        total_wait += statistics.total_wait;
        jobs_started += real(statistics.started);
        jobs_completed += real(statistics.completed);
      }
    }
    const auto most =
        only_lane == none ? station.most_waiting() : station.lane_statistics(only_lane).most_waiting;
    most_waiting = std::max(most_waiting, real(most));
    servers += station.servers() == Station::unlimited ? 0 : station.servers();
  }

  double value_of(Metric::Figure figure, double elapsed) const {
    using enum Metric::Figure;
    switch (figure) {
      case utilization:
        return std::min(ratio(busy_time, elapsed * servers), 1.0);
      case busy_mean:
        return ratio(busy_time, elapsed);
      case jobs:
        return jobs_completed;
      case queue_mean:
        return ratio(waiting_time, elapsed);
      case queue_max:
        return most_waiting;
      default:
        return ratio(total_wait, jobs_started);
    }
  }

  double servers = 0;
  double busy_time = 0;
  double waiting_time = 0;
  double total_wait = 0;
  double jobs_started = 0;
  double jobs_completed = 0;
  double most_waiting = 0;
};

double processor_value(const std::deque<Processor>& processors, const Metric& metric, double now,
                       double elapsed) {
  using enum Metric::Figure;
  StationTotals totals;
  double drops = 0;
  double down_time = 0;
  for (int i = metric.subjects.first; i < metric.subjects.first + metric.subjects.count; ++i) {
    totals.add(processors[i].station, metric.part, now);
    down_time += processors[i].down.area(now);
    for (int lane = 0; lane < std::ssize(processors[i].dropped); ++lane) {
      drops += metric.part == none || metric.part == lane ? real(processors[i].dropped[lane]) : 0;
    }
  }
  if (metric.figure == availability) {
    return 1 - ratio(down_time, elapsed * metric.subjects.count);
  }
  return metric.figure == dropped ? drops : totals.value_of(metric.figure, elapsed);
}

double pool_value(const Pool& pool, Metric::Figure figure, double now, double elapsed) {
  using enum Metric::Figure;
  switch (figure) {
    case busy_mean:
      return ratio(pool.busy.area(now), elapsed);
    case blocking:
      return ratio(real(pool.refusals), real(pool.seizures));
    case queue_mean:
      return ratio(pool.waiting.area(now), elapsed);
    case availability:
      return 1 - ratio(pool.down.area(now), elapsed * real(pool.size));
    default:
      return ratio(pool.total_wait, real(pool.grants)) / nanoseconds_per_second;
  }
}

double link_value(const Link& link, const Metric& metric, double now, double elapsed) {
  using enum Metric::Figure;
  const auto sum = [&](auto member) {
    return (metric.part != 1 ? real(link.directions[0].*member) : 0) +
           (metric.part != 0 ? real(link.directions[1].*member) : 0);
  };
  switch (metric.figure) {
    case messages:
      return sum(&Link::Direction::messages);
    case lost:
      return sum(&Link::Direction::lost);
    case dropped:
      return sum(&Link::Direction::dropped);
    case availability:
      return 1 - ratio(link.down.area(now), elapsed);
    case delay_mean:
      return ratio(sum(&Link::Direction::total_delay), sum(&Link::Direction::delivered)) /
             nanoseconds_per_second;
    default:
      break;
  }
  StationTotals totals;
  double busiest = no_value;
  for (int direction = 0; direction < 2; ++direction) {
    const Station* transmitter = link.directions[direction].transmitter.get();
    if (transmitter != nullptr && (metric.part == none || metric.part == direction)) {
      totals.add(*transmitter, none, now);
      busiest = std::fmax(busiest, std::min(ratio(transmitter->busy_time(), elapsed), 1.0));
    }
  }
  return metric.figure == utilization ? busiest : totals.value_of(metric.figure, elapsed);
}

double measure_value(const Measure& measure, Metric::Figure figure) {
  using enum Metric::Figure;
  const Tally& tally = measure.tally;
  const auto quantile = [&](double probability) {
    return std::clamp(measure.quantiles.quantile(probability), tally.min(), tally.max());
  };
  switch (figure) {
    case mean:
      return tally.mean();
    case sd:
      return tally.sd();
    case min:
      return tally.min();
    case max:
      return tally.max();
    case p50:
      return quantile(0.5);
    case p95:
      return quantile(0.95);
    default:
      return quantile(0.99);
  }
}

template <class Incidents>
std::vector<Incident> by_falling_count(const Incidents& incidents) {
  std::vector<Incident> sorted;
  sorted.reserve(incidents.size());
  for (const auto& entry : incidents) {
    sorted.push_back(entry.second);
  }
  std::ranges::stable_sort(sorted, std::greater{}, &Incident::count);
  return sorted;
}

}  // namespace

double Runtime::value_of(const Metric& metric) const {
  using enum Metric::Figure;
  const double time = simulation().now();
  const double elapsed = time - since_;
  const int subject = metric.subjects.first;
  switch (metric.group) {
    case Metric::Group::calls:
      if (metric.figure == in_progress) {
        return real(calls_in_progress_);
      }
      return real(metric.figure == started    ? counts_.started
                  : metric.figure == finished ? counts_.finished
                                              : counts_.stalled);
    case Metric::Group::signals:
      return real(metric.figure == count ? counts_.signals : counts_.unhandled);
    case Metric::Group::outcome: {
      const double calls = real(counts_.outcomes[subject].calls);
      return metric.figure == count ? calls
                                    : ratio(calls, metric.figure == rate ? elapsed : real(counts_.finished));
    }
    case Metric::Group::processor:
      return processor_value(processors, metric, time, elapsed);
    case Metric::Group::pool:
      return pool_value(pools[subject], metric.figure, time, elapsed);
    case Metric::Group::link:
      return link_value(links[subject], metric, time, elapsed);
    case Metric::Group::measure:
      if (metric.figure == count) {
        return real(measures[subject].tally.count());
      }
      return measure_value(measures[subject], metric.figure) / report_scale(metric.type);
  }
  return no_value;
}

void Runtime::visit_queues(const QueueVisitor& visit) const {
  for (const Processor& processor : processors) {
    visit(processor.model.name, processor.station.waiting());
  }
  for (std::size_t i = 0; i < pools.size(); ++i) {
    visit(model.pools[i].name, pools[i].waiting.value());
  }
  for (const Link& link : links) {
    for (const Link::Direction& direction : link.directions) {
      if (direction.transmitter) {
        visit(direction.transmitter->name(), direction.transmitter->waiting());
      }
    }
  }
}

RunResult Runtime::result() const {
  RunResult result{.duration = simulation().now() - since_};
  for (const Metric& metric : model.metrics) {
    result.metrics.push_back(value_of(metric));
  }
  result.stalls = by_falling_count(counts_.stalls);
  result.unhandled = by_falling_count(counts_.unhandled_signals);
  for (const Node& node : nodes) {
    for (const Unit& unit : node.units) {
      for (std::size_t rule = 0; rule < unit.rule_uses.size(); ++rule) {
        if (const RuleUse& use = unit.rule_uses[rule]; use.cp_time > 0) {
          const Block& block = *unit.block;
          const bool is_native = unit.native != nullptr;
          result.cp_by_transition.push_back(
              {.processor = unit.processor->model.name,
               .block = party_names[unit.party],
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
  std::ranges::copy_if(cp_by_task, std::back_inserter(result.cp_by_transition),
                       [](const CpUse& use) { return use.seconds > 0; });
  for (std::size_t i = 0; i < model.outcomes.size(); ++i) {
    result.cp_by_outcome.push_back({.outcome = model.outcomes[i],
                                    .count = counts_.outcomes[i].calls,
                                    .seconds = counts_.outcomes[i].cp_time / nanoseconds_per_second});
  }
  for (std::size_t i = 0; i < measures.size(); ++i) {
    result.distributions.push_back(measures[i].quantiles.bins());
    for (Quantiles::Bin& bin : result.distributions.back()) {
      bin.value /= report_scale(model.measures[i].type);
    }
  }
  return result;
}

}  // namespace telsim::detail
