#include <ostream>

#include <fmt/format.h>

#include <telsim/stats/meter.hpp>
#include <telsim/stats/qtable.hpp>
#include <telsim/summary/figure_table.hpp>
#include <telsim/summary/sections.hpp>

namespace telsim::detail {
namespace {

std::string title_of(const Series& series) {
  return series.window_size() != 0 ? fmt::format("{} (last {})", series.name(), series.window_size())
                                   : series.name();
}

void report_histogram(const Series& series, const std::vector<Histogram::Bucket>& buckets, bool is_over_time,
                      std::ostream& out) {
  constexpr double longest_bar = 30;
  double total = 0;
  double heaviest = 0;
  std::size_t first = buckets.size();
  std::size_t end = 0;
  for (std::size_t i = 0; i < buckets.size(); ++i) {
    total += buckets[i].weight;
    heaviest = std::max(heaviest, buckets[i].weight);
    if (buckets[i].weight > 0) {
      first = std::min(first, i);
      end = i + 1;
    }
  }
  FigureTable table{{"histogram of " + title_of(series), is_over_time ? "stays" : "count",
                     is_over_time ? "mean stay" : "", "share", "cumulative", ""}};
  double so_far = 0;
  for (std::size_t i = first; i < end; ++i) {
    const Histogram::Bucket& bucket = buckets[i];
    so_far += bucket.weight;
    std::string bar(static_cast<std::size_t>(std::lround(longest_bar * bucket.weight / heaviest)), '#');
    bar.resize(static_cast<std::size_t>(longest_bar), ' ');
    table.add({fmt::format("[{:.9g}, {:.9g})", bucket.low, bucket.high), bucket.count,
               is_over_time ? figure(ratio(bucket.weight, static_cast<double>(bucket.count))) : "",
               fmt::format("{:.4f}", bucket.weight / total), fmt::format("{:.4f}", so_far / total), bar});
  }
  table.write(out);
}

void report_tables(const Simulation& simulation, std::ostream& out) {
  FigureTable tables{{"table", "count", "mean", "sd", "min", "max"}};
  FigureTable quantiles{{"quantiles", "50%", "90%", "95%", "99%"}};
  for (const Table* table : components_of<Table>(simulation)) {
    tables.add({title_of(*table), table->count(), table->mean(), table->sd(), table->min(), table->max()});
    if (table->has_quantiles()) {
      quantiles.add({title_of(*table), table->quantile(0.5), table->quantile(0.9), table->quantile(0.95),
                     table->quantile(0.99)});
    }
  }
  tables.write(out);
  quantiles.write(out);

  FigureTable qtables{{"qtable", "entries", "exits", "mean", "sd", "min", "max", "now", "mean stay"}};
  for (const QTable* qtable : components_of<QTable>(simulation)) {
    qtables.add({title_of(*qtable), fmt::format("{:.12g}", qtable->entries()),
                 fmt::format("{:.12g}", qtable->exits()), qtable->mean(), qtable->sd(), qtable->min(),
                 qtable->max(), qtable->current(), qtable->mean_stay()});
  }
  qtables.write(out);

  FigureTable meters{{"meter", "count", "rate"}};
  for (const Meter* meter : components_of<Meter>(simulation)) {
    meters.add({meter->name(), meter->count(), meter->rate()});
  }
  meters.write(out);
}

void report_intervals(const Simulation& simulation, std::ostream& out) {
  FigureTable table{{"interval for", "state", "confidence", "mean", "half-width", "relative error", "batches",
                     "batch size"},
                    2};
  for (const Series* series : components_of<Series>(simulation)) {
    if (!series->has_confidence()) {
      continue;
    }
    const RunLength* rule = series->run_length_rule();
    const double confidence = rule != nullptr ? rule->confidence : 0.95;
    const ConfidenceInterval interval = series->interval(confidence);
    if (!interval.exists()) {
      table.add({series->name(), "run too short"});
      continue;
    }
    const char* progress = series->has_converged() ? "converged" : "not converged";
    table.add({series->name(), rule != nullptr ? progress : "", confidence, interval.mean,
               interval.half_width, interval.relative_error(), interval.batches, interval.batch_size});
  }
  table.write(out);
}

}  // namespace

void report_statistics(const Simulation& simulation, std::ostream& out) {
  report_tables(simulation, out);
  report_intervals(simulation, out);
  for (const Series* series : components_of<Series>(simulation)) {
    if (!series->has_histogram()) {
      continue;
    }
    if (const auto* table = dynamic_cast<const Table*>(series)) {
      report_histogram(*table, table->histogram(), false, out);
    } else if (const auto* qtable = dynamic_cast<const QTable*>(series)) {
      report_histogram(*qtable, qtable->histogram(), true, out);
    }
  }
}

}  // namespace telsim::detail
