// An exchange's part of report(), for a simulation that mixes it with processes.
#include <telsim/exchange/runtime.hpp>

#include <telsim/exchange/metrics.hpp>
#include <telsim/summary/figure_table.hpp>

namespace telsim::detail {

void Runtime::write_section(std::ostream& out) const {
  using Group = MetricGroup;
  const auto row = [&](const std::string& name, int subject, const auto& kinds, int part = none) {
    std::vector<FigureTable::Cell> cells{name};
    for (const MetricKind* kind : kinds) {
      const double value =
          sample_of(*this,
                    {.kind = kind, .subjects = {subject, 1}, .part = part, .probability = kind->probability})
              .value;
      const bool is_count = kind->unit == MetricUnit::events || kind->group == Group::calls;
      cells.push_back(is_count ? FigureTable::Cell{static_cast<std::uint64_t>(value)} : value);
    }
    return cells;
  };

  FigureTable call_table{{"calls of", "started", "finished", "stalled", "in progress", "unhandled signals"}};
  std::vector<FigureTable::Cell> totals =
      row(name(), 0, metric_kinds(Group::calls, {"started", "finished", "stalled", "in_progress"}));
  totals.emplace_back(incidents.unhandled.count);
  call_table.add(std::move(totals));
  call_table.write(out);

  FigureTable outcome_table{{"outcome", "calls", "rate", "share"}};
  for (int i = 0; i < std::ssize(model.outcomes); ++i) {
    outcome_table.add(row(model.outcomes[i], i, metric_kinds(Group::outcome, {"count", "rate", "share"})));
  }
  outcome_table.write(out);

  FigureTable processor_table{{"processor", "utilization", "jobs", "dropped", "mean queue", "mean wait"}};
  for (int i = 0; i < std::ssize(processors); ++i) {
    const auto kinds =
        metric_kinds(Group::processor, {"utilization", "jobs", "dropped", "queue.mean", "wait.mean"});
    processor_table.add(row(processors[i].model.name, i, kinds));
    const std::vector<BufferDesign>& buffers = processors[i].design.buffers;
    for (int buffer = 0; buffer < std::ssize(buffers); ++buffer) {
      processor_table.add(row("  " + buffers[buffer].name, i, kinds, buffer));
    }
  }
  processor_table.write(out);

  FigureTable pool_table{{"pool", "mean busy", "blocking", "mean queue", "mean wait"}};
  for (int i = 0; i < std::ssize(model.pools); ++i) {
    pool_table.add(row(model.pools[i].name, i,
                       metric_kinds(Group::pool, {"busy.mean", "blocking", "queue.mean", "wait.mean"})));
  }
  pool_table.write(out);

  FigureTable link_table{{"link", "utilization", "messages", "lost", "dropped", "mean delay"}};
  for (int i = 0; i < std::ssize(model.links); ++i) {
    link_table.add(
        row(model.links[i].name, i,
            metric_kinds(Group::link, {"utilization", "messages", "lost", "dropped", "delay.mean"})));
  }
  link_table.write(out);

  FigureTable measure_table{{"measure", "count", "mean", "sd", "p95", "max"}};
  for (int i = 0; i < std::ssize(model.measures); ++i) {
    if (model.measures[i].is_of_pool) {
      continue;
    }
    measure_table.add(
        row(model.measures[i].name, i, metric_kinds(Group::measure, {"count", "mean", "sd", "p95", "max"})));
  }
  measure_table.write(out);
}

}  // namespace telsim::detail
