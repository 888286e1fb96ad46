// Making and feeding tables, qtables, meters and boxes. Their figures are in figures.cpp.
#include <fmt/format.h>

#include <telsim/stats/box.hpp>
#include <telsim/stats/meter.hpp>

#include "model.hpp"

using namespace telsim;
using namespace telsim::csim;

namespace {

void set_option(csim_handle series, const std::function<void(Series&)>& option) {
  model().at(series).configure(
      [option](Object& object) { option(as<Series>(object, "a table or a qtable")); });
}

void require_not_below_zero(const QTable& qtable, double value) {
  if (value < 0) [[unlikely]] {
    fail(
        fmt::format("qtable '{}' would go below zero, from {} to {}", qtable.name(), qtable.current(), value),
        Fault::qtable_below_zero);
  }
}

}  // namespace

csim_handle csim_table(const char* name, csim_scope scope) {
  return make<Table>(name, scope);
}

csim_handle csim_qtable(const char* name, csim_scope scope) {
  return make<QTable>(name, scope);
}

csim_handle csim_box(const char* name, csim_scope scope) {
  return make<Box>(name, scope);
}

csim_handle csim_meter(const char* name) {
  return make<Meter>(name, CSIM_GLOBAL);
}

void csim_record(csim_handle table, double value) {
  as<Table>(table, "a table").record(value);
}

void csim_note_entry(csim_handle qtable) {
  as<QTable>(qtable, "a qtable").note_entry();
}

void csim_note_exit(csim_handle qtable) {
  auto& noted = as<QTable>(qtable, "a qtable");
  require_not_below_zero(noted, noted.current() - 1);
  noted.note_exit();
}

void csim_note_value(csim_handle qtable, long value) {
  auto& noted = as<QTable>(qtable, "a qtable");
  require_not_below_zero(noted, static_cast<double>(value));
  noted.note_value(static_cast<double>(value));
}

void csim_record_value(csim_handle qtable, double value) {
  as<QTable>(qtable, "a qtable").note_value(value);
}

void csim_note_passage(csim_handle meter) {
  as<Meter>(meter, "a meter").note_passage();
}

double csim_enter(csim_handle box) {
  as<Box>(box, "a box").enter();
  return simtime();
}

void csim_exit(csim_handle box, double entered_at) {
  const Object& object = model().at(box);
  auto& left = as<Box>(object, "a box");
  if (!(entered_at >= 0 && entered_at <= simtime())) {
    fail(fmt::format("box '{}' cannot have been entered at {}; give what enter returned", left.name(),
                     entered_at),
         Fault::bad_entry_time);
  }
  require_not_below_zero(left.population(), left.population().current() - 1);
  left.exit(model().epoch_of(object) + entered_at);
}

csim_handle csim_add_histogram(csim_handle series, long buckets, double low, double high) {
  if (buckets < 1) {
    fail(fmt::format("the histogram of '{}' cannot have {} buckets", csim_name(series), buckets));
  }
  if (dynamic_cast<QTable*>(model().at(series).core) != nullptr) {
    const auto count = static_cast<double>(buckets);
    high = low + count * std::ceil((high - low) / count);
  }
  set_option(series, [=](Series& each) { each.add_histogram(buckets, low, high); });
  return series;
}

void csim_moving_window(csim_handle series, long size) {
  set_option(series, [size](Series& each) { each.set_moving_window(std::max(size, 0L)); });
}

void csim_confidence(csim_handle series) {
  set_option(series, [](Series& each) { each.enable_confidence(); });
}

void csim_run_length(csim_handle series, double accuracy, double level, double cpu_seconds) {
  const RunLength rule{accuracy, level, cpu_seconds, [] { csim_set(CSIM_CONVERGED); }};
  set_option(series, [rule](Series& each) { each.run_length(rule); });
}
