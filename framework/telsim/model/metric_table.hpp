// Every kind of metric: its name, its unit, how a run gives it, and how replications are pooled.
#pragma once

#include <array>
#include <string_view>

#include <telsim/model/expression.hpp>
#include <telsim/stats/quantiles.hpp>
#include <telsim/stats/tally.hpp>

namespace telsim::detail {

enum class MetricGroup : std::uint8_t { calls, signals, outcome, processor, pool, link, measure };

/// What a run has counted since the warm-up, of the things that one metric is about. Times are in seconds,
/// unless their names say otherwise.
struct Counters {
  double elapsed = 0;
  // Calls, signals and outcomes:
  double started = 0;
  double finished = 0;
  double stalled = 0;
  double in_progress = 0;
  double signals = 0;
  double unhandled = 0;
  double late = 0;
  double with_outcome = 0;
  // Equipment:
  double parts = 0;  ///< That can fail one by one.
  double down_time = 0;
  double servers = 0;
  double busy_time = 0;
  double waiting_time = 0;
  double most_waiting = 0;
  double jobs_started = 0;
  double jobs_completed = 0;
  double total_wait = 0;
  double dropped = 0;
  double seizures = 0;
  double refusals = 0;
  double grants = 0;
  double preempted = 0;
  double size_time = 0;  ///< A pool's size, summed over time.
  double messages = 0;
  double lost = 0;
  double delivered = 0;
  double total_nanoseconds = 0;  ///< Of waits for a grant, or of deliveries.
  // A measure, in the unit in which it is kept:
  Tally observed;
  const Quantiles* quantiles = nullptr;
  double scale = 1;
  double probability = 0;
  double in_time = 0;  ///< Calls that reached its end within a limit,
  double decided = 0;  ///< of those that did or no longer can.
};

/// One replication's value of a metric, and how much that counts for among the others.
struct Sample {
  double value = no_value;
  double weight = 1;
};

enum class MetricUnit : std::uint8_t {
  events,  ///< Counted in a replication.
  number,
  share_of_trials,
  share_of_time,
  availability,
  duration,
  rate,
  of_measure,
};

enum class Pooling : std::uint8_t { mean, least, greatest, deviation, percentile };

/// Where in a model a kind of metric exists.
enum class MetricScope : std::uint8_t {
  whole,
  whole_and_parts,
  what_can_fail,
  /// Those that follow are listed after all that release 0.1 has, whose places scripts and stores rely on.
  appended,
  what_is_resized,
  what_can_be_preempted,
  signals_between_calls,
  on_demand,
};

struct MetricKind {
  MetricGroup group;
  std::string_view name;
  MetricUnit unit;
  Sample (*read)(const Counters&);
  MetricScope scope = MetricScope::whole;
  Pooling pooling = Pooling::mean;
  double probability = 0;  ///< Of a percentile.
};

namespace metric_rows {

using C = Counters;
using enum MetricGroup;
using enum MetricScope;
using Unit = MetricUnit;

template <double C::*counter>
Sample total(const C& counters) {
  return {counters.*counter};
}

template <double C::*sum, double C::*count>
Sample mean(const C& counters) {
  return {ratio(counters.*sum, counters.*count), counters.*count};
}

template <double C::*count>
Sample mean_time(const C& counters) {
  return {ratio(counters.total_nanoseconds, counters.*count) / nanoseconds_per_second, counters.*count};
}

inline Sample outcome_share(const C& counters) {
  const double ended = counters.finished + counters.stalled;
  return {ratio(counters.with_outcome, ended), ended};
}

inline Sample utilization(const C& counters) {
  return {std::min(ratio(counters.busy_time, counters.elapsed * counters.servers), 1.0), counters.elapsed};
}

/// Weighted by the devices that were there, since a pool may have had none for a while.
inline Sample pool_utilization(const C& counters) {
  return {utilization(counters).value, counters.elapsed * counters.servers};
}

inline Sample mean_servers(const C& counters) {
  return {counters.servers, counters.elapsed};
}

inline Sample availability(const C& counters) {
  return {1 - ratio(counters.down_time, counters.elapsed * counters.parts), counters.elapsed};
}

inline Sample observations(const C& counters) {
  return {static_cast<double>(counters.observed.count())};
}

template <double (Tally::*statistic)() const>
Sample observed(const C& counters) {
  return {(counters.observed.*statistic)() / counters.scale, observations(counters).value};
}

inline Sample percentile(const C& counters) {
  const Tally& tally = counters.observed;
  const double binned = counters.quantiles->quantile(counters.probability);
  return {tally.count() != 0 ? std::clamp(binned, tally.min(), tally.max()) / counters.scale : no_value,
          observations(counters).value};
}

/// Within a group, in the order of reports.
inline constexpr auto all = std::to_array<MetricKind>({
    {calls, "started", Unit::events, total<&C::started>, whole_and_parts},
    {calls, "finished", Unit::events, total<&C::finished>, whole_and_parts},
    {calls, "stalled", Unit::events, total<&C::stalled>, whole_and_parts},
    {calls, "in_progress", Unit::number, total<&C::in_progress>, whole_and_parts},
    {signals, "count", Unit::events, total<&C::signals>},
    {signals, "unhandled", Unit::events, total<&C::unhandled>},

    {signals, "late", Unit::events, total<&C::late>, signals_between_calls},

    {outcome, "count", Unit::events, total<&C::with_outcome>, whole_and_parts},
    {outcome, "rate", Unit::rate, mean<&C::with_outcome, &C::elapsed>, whole_and_parts},
    {outcome, "share", Unit::share_of_trials, outcome_share, whole_and_parts},

    {processor, "utilization", Unit::share_of_time, utilization, whole_and_parts},
    {processor, "jobs", Unit::events, total<&C::jobs_completed>, whole_and_parts},
    {processor, "dropped", Unit::events, total<&C::dropped>, whole_and_parts},
    {processor, "queue.mean", Unit::number, mean<&C::waiting_time, &C::elapsed>, whole_and_parts},
    {processor, "queue.max", Unit::number, total<&C::most_waiting>, whole_and_parts, Pooling::greatest},
    {processor, "wait.mean", Unit::duration, mean<&C::total_wait, &C::jobs_started>, whole_and_parts},
    {processor, "busy.mean", Unit::number, mean<&C::busy_time, &C::elapsed>},
    {processor, "availability", Unit::availability, availability, what_can_fail},
    {processor, "servers.mean", Unit::number, mean_servers, what_is_resized},

    {pool, "busy.mean", Unit::number, mean<&C::busy_time, &C::elapsed>},
    {pool, "blocking", Unit::share_of_trials, mean<&C::refusals, &C::seizures>},
    {pool, "wait.mean", Unit::duration, mean_time<&C::grants>},
    {pool, "queue.mean", Unit::number, mean<&C::waiting_time, &C::elapsed>},
    {pool, "availability", Unit::availability, availability, what_can_fail},
    {pool, "utilization", Unit::share_of_time, pool_utilization, appended},
    {pool, "size.mean", Unit::number, mean<&C::size_time, &C::elapsed>, appended},
    {pool, "preempted", Unit::events, total<&C::preempted>, what_can_be_preempted},

    {link, "utilization", Unit::share_of_time, utilization, whole_and_parts},
    {link, "messages", Unit::events, total<&C::messages>, whole_and_parts},
    {link, "lost", Unit::events, total<&C::lost>, whole_and_parts},
    {link, "dropped", Unit::events, total<&C::dropped>, whole_and_parts},
    {link, "queue.mean", Unit::number, mean<&C::waiting_time, &C::elapsed>, whole_and_parts},
    {link, "wait.mean", Unit::duration, mean<&C::total_wait, &C::jobs_started>, whole_and_parts},
    {link, "delay.mean", Unit::duration, mean_time<&C::delivered>, whole_and_parts},
    {link, "availability", Unit::availability, availability, what_can_fail},

    {measure, "count", Unit::events, observations},
    {measure, "mean", Unit::of_measure, observed<&Tally::mean>},
    {measure, "sd", Unit::of_measure, observed<&Tally::sd>, whole, Pooling::deviation},
    {measure, "min", Unit::of_measure, observed<&Tally::min>, whole, Pooling::least},
    {measure, "max", Unit::of_measure, observed<&Tally::max>, whole, Pooling::greatest},
    {measure, "p50", Unit::of_measure, percentile, whole, Pooling::percentile, 0.5},
    {measure, "p95", Unit::of_measure, percentile, whole, Pooling::percentile, 0.95},
    {measure, "p99", Unit::of_measure, percentile, whole, Pooling::percentile, 0.99},
    {measure, "p", Unit::of_measure, percentile, on_demand, Pooling::percentile},
    {measure, "within", Unit::share_of_trials, mean<&C::in_time, &C::decided>, on_demand},
});

}  // namespace metric_rows

/// A name that is not in the table fails to compile.
consteval const MetricKind* metric_kind(MetricGroup group, std::string_view name) {
  std::size_t row = 0;
  while (metric_rows::all.at(row).group != group || metric_rows::all.at(row).name != name) {
    ++row;
  }
  return &metric_rows::all.at(row);
}

template <std::size_t count>
consteval auto metric_kinds(MetricGroup group, const std::string_view (&names)[count]) {
  std::array<const MetricKind*, count> kinds{};
  for (std::size_t i = 0; i < count; ++i) {
    kinds[i] = metric_kind(group, names[i]);
  }
  return kinds;
}

}  // namespace telsim::detail
