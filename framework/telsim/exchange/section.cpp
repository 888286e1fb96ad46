// An exchange's part of report(), for a simulation that mixes it with processes.
#include <telsim/exchange/runtime.hpp>

#include <telsim/summary/figure_table.hpp>

namespace telsim::detail {

void Runtime::write_section(std::ostream& out) const {
  using Group = Metric::Group;
  using enum Metric::Figure;
  const auto row = [&](const std::string& name, Group group, int subject,
                       std::initializer_list<Metric::Figure> figures, int part = none) {
    std::vector<FigureTable::Cell> cells{name};
    for (const Metric::Figure figure : figures) {
      const Type type = group == Group::measure ? model.measures[subject].type : number_type;
      const double value = value_of({{}, type, group, figure, {subject, 1}, part});
      const bool is_count = group == Group::calls || figure == count || figure == jobs || figure == dropped ||
                            figure == messages || figure == lost;
      cells.push_back(is_count ? FigureTable::Cell{static_cast<std::uint64_t>(value)} : value);
    }
    return cells;
  };

  FigureTable calls{{"calls of", "started", "finished", "stalled", "in progress", "unhandled signals"}};
  std::vector<FigureTable::Cell> totals =
      row(name(), Group::calls, 0, {started, finished, stalled, in_progress});
  totals.emplace_back(counts_.unhandled);
  calls.add(std::move(totals));
  calls.write(out);

  FigureTable outcome_table{{"outcome", "calls", "rate", "share"}};
  for (int i = 0; i < std::ssize(model.outcomes); ++i) {
    outcome_table.add(row(model.outcomes[i], Group::outcome, i, {count, rate, share}));
  }
  outcome_table.write(out);

  FigureTable processor_table{{"processor", "utilization", "jobs", "dropped", "mean queue", "mean wait"}};
  for (int i = 0; i < std::ssize(processors); ++i) {
    const auto figures = {utilization, jobs, dropped, queue_mean, wait_mean};
    processor_table.add(row(processors[i].model.name, Group::processor, i, figures));
    const std::vector<BufferDesign>& buffers = processors[i].design.buffers;
    for (int buffer = 0; buffer < std::ssize(buffers); ++buffer) {
      processor_table.add(row("  " + buffers[buffer].name, Group::processor, i, figures, buffer));
    }
  }
  processor_table.write(out);

  FigureTable pool_table{{"pool", "mean busy", "blocking", "mean queue", "mean wait"}};
  for (int i = 0; i < std::ssize(pools); ++i) {
    pool_table.add(row(model.pools[i].name, Group::pool, i, {busy_mean, blocking, queue_mean, wait_mean}));
  }
  pool_table.write(out);

  FigureTable link_table{{"link", "utilization", "messages", "lost", "dropped", "mean delay"}};
  for (int i = 0; i < std::ssize(links); ++i) {
    link_table.add(
        row(model.links[i].name, Group::link, i, {utilization, messages, lost, dropped, delay_mean}));
  }
  link_table.write(out);

  FigureTable measure_table{{"measure", "count", "mean", "sd", "p95", "max"}};
  for (int i = 0; i < std::ssize(measures); ++i) {
    measure_table.add(row(model.measures[i].name, Group::measure, i, {count, mean, sd, p95, max}));
  }
  measure_table.write(out);
}

}  // namespace telsim::detail
