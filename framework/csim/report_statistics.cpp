// The reports of tables, qtables, meters and boxes.
#include "printing.hpp"

using namespace telsim;
using namespace telsim::csim;

namespace {

void print_histogram(const Series& series, bool is_over_time) {
  constexpr double longest_bar = 20;
  const std::vector<Histogram::Bucket> buckets = buckets_of(series);
  double total = 0;
  double heaviest = 0;
  std::size_t end = 0;
  for (std::size_t i = 0; i < buckets.size(); ++i) {
    total += buckets[i].weight;
    heaviest = std::max(heaviest, buckets[i].weight);
    end = buckets[i].weight > 0 ? i + 1 : end;
  }
  print("\n    {:>16} {:>14} {:>11} {:>11}\n", "lower limit", is_over_time ? "total time" : "frequency",
        "proportion", "cumulative");
  double so_far = 0;
  for (std::size_t i = 0; i < end; ++i) {
    const Histogram::Bucket& bucket = buckets[i];
    so_far += bucket.weight;
    if (so_far == 0) {
      continue;
    }
    const char* sign = i == 0 ? "< " : i + 1 == buckets.size() ? ">= " : "";
    const std::string limit =
        fmt::format("{}{:.{}f}", sign, i == 0 ? bucket.high : bucket.low, is_over_time ? 0 : 5);
    print("    {:>16} {:14.{}f} {:11.6f} {:11.6f}  {}\n", limit, bucket.weight, is_over_time ? 5 : 0,
          bucket.weight / total, so_far / total,
          std::string(std::lround(longest_bar * bucket.weight / heaviest), '*'));
  }
}

void print_intervals(const Series& series, csim_handle handle) {
  const ConfidenceInterval usual = series.interval();
  if (!usual.exists()) {
    print("\n    too little data for confidence intervals\n");
    return;
  }
  print("\n    confidence intervals for the mean, from {} batches of {:g}\n\n", usual.batches,
        usual.batch_size);
  for (const double level : {0.90, 0.95, 0.98}) {
    const ConfidenceInterval interval = series.interval(level);
    print("    {:.0f} %  {:.6f} +/- {:.6f} = [{:.6f}, {:.6f}]  relative error {:.6f}\n", 100 * level,
          interval.mean, interval.half_width, interval.lower(), interval.upper(),
          csim_interval(handle, level, CSIM_ACCURACY));
  }
}

void print_series(const Object& object) {
  const auto& series = as<Series>(object, "a table, a qtable, a meter or a box");
  const bool is_over_time = exactly<QTable>(*object.core) != nullptr;
  const auto pair = [&](const char* left_name, csim_figure left, const char* right_name, csim_figure right) {
    const double value = csim_real(object.handle, left);
    const bool is_count = (is_over_time || left == CSIM_CNT) && value == std::floor(value);
    print("    {:<12} {:16.{}f}      {:<20} {:16.6f}\n", left_name, value, is_count ? 0 : 6, right_name,
          csim_real(object.handle, right));
  };
  if (series.window_size() != 0) {
    print("    moving window of {}\n", series.window_size());
  }
  pair("minimum", CSIM_MIN, "mean", CSIM_MEAN);
  pair("maximum", CSIM_MAX, "variance", CSIM_VAR);
  pair("range", CSIM_RANGE, "standard deviation", CSIM_STDDEV);
  pair(is_over_time ? "entries" : "observations", is_over_time ? CSIM_ENTRIES : CSIM_CNT,
       "coefficient of var", CSIM_CV);
  if (is_over_time) {
    print("    {:<12} {:16.15g}\n    {:<12} {:16.15g}\n    {:<12} {:16.15g}\n", "exits",
          csim_real(object.handle, CSIM_EXITS), "initial", csim_real(object.handle, CSIM_INITIAL), "final",
          csim_real(object.handle, CSIM_CURRENT));
  }
  if (series.has_histogram()) {
    print_histogram(series, is_over_time);
  }
  if (series.has_confidence()) {
    print_intervals(series, object.handle);
  }
  if (const RunLength* rule = series.run_length_rule()) {
    print("\n    run length control: an accuracy of {:g} at {:g} % {}\n", rule->accuracy,
          100 * rule->confidence, series.has_converged() ? "has been reached" : "has not been reached");
  }
}

/// `number` may be empty.
void print_statistic(const Object& object, const std::string& number) {
  Component& core = *object.core;
  if (const auto* meter = exactly<Meter>(core)) {
    print("\nMETER{}: {}\n\n    {:<12} {:16}      {:<20} {:16.6f}\n\n    times between passages\n\n", number,
          core.name(), "count", meter->count(), "rate", or_zero(meter->rate()));
    print_series(*object.parts[0]);
  } else if (exactly<Box>(core) != nullptr) {
    print("\nBOX{}: {}\n\n    elapsed times\n\n", number, core.name());
    print_series(*object.parts[0]);
    print("\n    population\n\n");
    print_series(*object.parts[1]);
  } else {
    print("\n{}{}: {}\n\n", exactly<QTable>(core) != nullptr ? "QTABLE" : "TABLE", number, core.name());
    print_series(object);
  }
}

void print_all(const std::vector<const Object*>& objects) {
  for (std::size_t i = 0; i < objects.size(); ++i) {
    print_statistic(*objects[i], fmt::format(" {}", i + 1));
  }
}

void print_summary(const char* title, const std::vector<const Object*>& objects, csim_figure count) {
  Heading heading{title, "name                        count           mean        maximum      std. dev."};
  for (const Object* object : objects) {
    csim_handle series = object->handle;
    heading.row("{:<20} {:12.0f} {:14.6f} {:14.6f} {:14.6f}\n", object->core->name(),
                csim_real(series, count), csim_real(series, CSIM_MEAN), csim_real(series, CSIM_MAX),
                csim_real(series, CSIM_STDDEV));
  }
}

}  // namespace

void csim_report(csim_handle object) {
  print_statistic(model().at(object), "");
}

void report_tables() {
  print_all(all_of_kind<Table>());
}

void report_qtables() {
  print_all(all_of_kind<QTable>());
}

void report_meters() {
  print_all(all_of_kind<Meter>());
}

void report_boxes() {
  print_all(all_of_kind<Box>());
}

void table_summary() {
  print_summary("TABLE SUMMARY", all_of_kind<Table>(), CSIM_CNT);
}

void qtable_summary() {
  print_summary("QTABLE SUMMARY", all_of_kind<QTable>(), CSIM_ENTRIES);
}

void meter_summary() {
  Heading heading{"METER SUMMARY",
                  "name                     passages           rate       mean gap    maximum gap"};
  for (const Object* object : all_of_kind<Meter>()) {
    const auto& meter = as<Meter>(*object, "a meter");
    heading.row("{:<20} {:12} {:14.6f} {:14.6f} {:14.6f}\n", meter.name(), meter.count(),
                or_zero(meter.rate()), or_zero(meter.gaps().mean()), or_zero(meter.gaps().max()));
  }
}

void box_summary() {
  Heading heading{"BOX SUMMARY",
                  "name                      mean time   maximum time    mean number maximum number"};
  for (const Object* object : all_of_kind<Box>()) {
    const auto& box = as<Box>(*object, "a box");
    heading.row("{:<20} {:14.6f} {:14.6f} {:14.6f} {:14.0f}\n", box.name(), or_zero(box.times().mean()),
                or_zero(box.times().max()), or_zero(box.population().mean()), box.population().max());
  }
}
