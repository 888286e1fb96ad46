#include <telsim/output/run_report.hpp>

#include <algorithm>

#include <fmt/format.h>

#include <telsim/model/metric_index.hpp>
#include <telsim/model/model.hpp>
#include <telsim/output/figures.hpp>

namespace telsim::detail {
namespace {

// Longer tables keep their most loaded rows; the JSON has all.
constexpr std::size_t max_rows = 24;

struct Column {
  const char* heading;
  const char* suffix;
  const char* said_by = nullptr;  ///< It is left empty in a row that has this.
};

class Reporter {
 public:
  Reporter(const Summary& summary, std::ostream& out, const Palette& palette)
      : summary_{summary},
        model_{summary.spec().model()},
        out_{out},
        palette_{palette},
        indexes_{model_.metrics} {}

  void write() {
    out_ << palette_.strong(model_.name) << '\n' << describe_runs(summary_) << '\n';
    write_requirements(summary_, out_, palette_);
    write_incidents();
    write_calls();
    write_table("Processors", processor_rows(),
                {{"utilization", "utilization"},
                 {"servers, mean", "servers.mean"},
                 {"busy, mean", "busy.mean", "utilization"},
                 {"jobs", "jobs"},
                 {"mean wait", "wait.mean"},
                 {"mean queue", "queue.mean"},
                 {"dropped", "dropped"},
                 {"available", "availability"}});
    const bool has_varying_pool = std::ranges::any_of(
        model_.pools, [](const PoolModel& pool) { return pool.is_resized || !pool.schedule.empty(); });
    write_table("Pools", pool_rows(),
                {{"blocking", "blocking"},
                 {"carried, erlang", "busy.mean"},
                 {"utilization", "utilization"},
                 {"mean size", has_varying_pool ? "size.mean" : ""},
                 {"mean wait", "wait.mean"},
                 {"p95 wait", "wait.p95"},
                 {"preempted", "preempted"},
                 {"available", "availability"}});
    write_table("Links", link_rows(),
                {{"utilization", "utilization"},
                 {"messages", "messages"},
                 {"mean delay", "delay.mean"},
                 {"lost", "lost"},
                 {"dropped", "dropped"},
                 {"available", "availability"}});
    write_table("Measures", measure_rows(),
                {{"mean", "mean"}, {"p95", "p95"}, {"p99", "p99"}, {"max", "max"}, {"count", "count"}});
  }

 private:
  struct Row {
    std::string label;
    std::string stem;
    bool is_total = false;  ///< Of a whole array of nodes.
  };

  double mean(const std::string& name) const {
    const int found = indexes_.find(name);
    return found != none ? summary_.metric(found).mean : no_value;
  }

  std::string shown(const std::string& name) const {
    const int found = indexes_.find(name);
    return found != none ? format_estimate(summary_.metric(found), model_.metrics[found]) : "";
  }

  /// For each array of nodes, a row for each of the design's `parts` that has the metric `suffix`.
  template <class Part>
  std::vector<Row> total_rows(std::vector<Part> Design::*parts, const char* suffix) const {
    std::vector<Row> rows;
    for (const NodeGroup& group : model_.node_groups) {
      for (const Part& part : model_.design_of(group.nodes.first).*parts) {
        if (const std::string stem = group.name + "." + part.name;
            group.is_array && indexes_.find(stem + suffix) != none) {
          rows.push_back({stem, stem, true});
        }
      }
    }
    return rows;
  }

  std::vector<Row> pool_rows() const {
    std::vector<Row> rows = total_rows(&Design::pools, ".blocking");
    for (const PoolModel& pool : model_.pools) {
      const std::string least =
          pool.schedule.empty() ? "" : fmt::format("{} to ", std::ranges::min(pool.schedule));
      rows.push_back({fmt::format("{} ({}{}{}{})", pool.name,
                                  pool.is_array ? fmt::format("{} pools of ", pool.count) : "", least,
                                  pool.size, pool.is_resized ? " at first" : ""),
                      pool.name});
    }
    return rows;
  }

  std::vector<Row> link_rows() const {
    std::vector<Row> rows = total_rows(&Design::links, ".messages");
    std::ranges::for_each(model_.links, [&](const LinkModel& link) {
      rows.push_back({link.name, link.name});
    });
    return rows;
  }

  /// Each is followed by those of its classes.
  std::vector<Row> measure_rows() const {
    std::vector<Row> wholes = total_rows(&Design::measures, ".mean");
    for (const NodeModel& node : model_.nodes) {
      for (const MeasureDesign& measure : model_.designs[node.design].measures) {
        wholes.push_back({node.prefix + measure.name, node.prefix + measure.name});
      }
    }
    std::vector<Row> rows;
    for (const Row& whole : wholes) {
      rows.push_back(whole);
      for (const std::string& value : model_.run.classes) {
        const std::string stem = whole.stem + "[" + value + "]";
        rows.push_back({stem, stem, whole.is_total});
      }
    }
    return rows;
  }

  /// An array is one row. Buffers are shown where more than one has had work.
  std::vector<Row> processor_rows() const {
    std::vector<Row> rows = total_rows(&Design::processors, ".jobs");
    for (const NodeModel& node : model_.nodes) {
      for (const ProcessorDesign& processor : model_.designs[node.design].processors) {
        const std::string name = node.prefix + processor.name;
        rows.push_back({name, name});
        std::vector<Row> buffers;
        for (const BufferDesign& buffer : processor.buffers) {
          const std::string stem = name + "." + buffer.name;
          if (mean(stem + ".jobs") > 0 || mean(stem + ".queue.max") > 0 || mean(stem + ".dropped") > 0) {
            buffers.push_back({stem, stem});
          }
        }
        rows.insert(rows.end(), buffers.begin(), buffers.size() > 1 ? buffers.end() : buffers.begin());
      }
    }
    return rows;
  }

  void write_incidents() {
    const auto list = [&](const std::vector<Incident>& incidents, const char* heading, const auto& describe) {
      out_ << (incidents.empty() ? "" : "\n" + palette_.notice(heading) + "\n");
      for (std::size_t i = 0; i < std::min<std::size_t>(incidents.size(), 10); ++i) {
        const Incident& incident = incidents[i];
        out_ << fmt::format("  {} x {} ({}; first at {}{})\n", incident.count, describe(incident),
                            incident.place, format_seconds(incident.first_time),
                            incident.first_call != 0 ? fmt::format(", call {}", incident.first_call) : "");
      }
      out_ << (incidents.size() > 10
                   ? fmt::format("  and {} more kinds; --json has all\n", incidents.size() - 10)
                   : "");
    };
    list(summary_.stalls(), "Stalled calls, in all replications", [](const Incident& stall) {
      return fmt::format("block {} in state {}, last signal {}: {}", stall.block, stall.state, stall.signal,
                         stall.detail);
    });
    list(summary_.unhandled(), "Unhandled signals, in all replications", [](const Incident& signal) {
      return fmt::format("{} to block {} in state {}", signal.signal, signal.block, signal.state);
    });
  }

  void write_calls() {
    TextTable table{{"Calls", "count", "share", "rate"}};
    table.add({"started", shown("calls.started")});
    std::vector<std::string> outcomes = model_.outcomes;
    std::ranges::stable_sort(outcomes, std::greater{},
                             [&](const std::string& name) { return mean("outcome." + name + ".count"); });
    for (const std::string& outcome : outcomes) {
      const std::string stem = "outcome." + outcome;
      table.add({outcome, shown(stem + ".count"), shown(stem + ".share"), shown(stem + ".rate")});
    }
    table.add({"stalled", shown("calls.stalled")});
    table.add({"in progress at the end", shown("calls.in_progress")});
    if (mean("signals.late") > 0) {
      table.add({"signals to calls that had ended", shown("signals.late")});
    }
    table.write(out_, palette_);
    write_classes(outcomes);
  }

  /// An outcome's share is of its class's calls.
  void write_classes(const std::vector<std::string>& outcomes) {
    if (model_.run.classes.empty()) {
      return;
    }
    TextTable table{
        {"By " + model_.call_variables[model_.run.class_variable].name, "count", "share", "rate"}};
    for (const std::string& value :
         std::span{model_.run.classes}.first(std::min(model_.run.classes.size(), max_rows))) {
      const std::string suffix = "[" + value + "]";
      table.add({value + ": started", shown("calls" + suffix + ".started")});
      for (const std::string& outcome : outcomes) {
        const std::string stem = fmt::format("outcome.{}{}", outcome, suffix);
        table.add({"  " + outcome, shown(stem + ".count"), shown(stem + ".share"), shown(stem + ".rate")});
      }
      if (mean("calls" + suffix + ".stalled") > 0) {
        table.add({"  stalled", shown("calls" + suffix + ".stalled")});
      }
    }
    table.write(out_, palette_);
    if (model_.run.classes.size() > max_rows) {
      out_ << fmt::format("  these are the first of {} classes; --json has all\n", model_.run.classes.size());
    }
  }

  void write_table(const char* heading, std::vector<Row> rows, const std::vector<Column>& columns) {
    const std::size_t all = rows.size();
    if (all > max_rows) {
      std::ranges::stable_sort(rows, std::greater{}, [&](const Row& row) {
        return std::pair{row.is_total, std::fmax(mean(row.stem + "." + columns[0].suffix), -1)};
      });
      rows.resize(max_rows);
    }
    std::vector<std::string> headings{heading};
    std::vector<std::vector<std::string>> cells(rows.size());
    for (std::size_t i = 0; i < rows.size(); ++i) {
      cells[i].push_back(rows[i].label);
    }
    for (const Column& column : columns) {
      // A column of nothing but zeros says little, unless it is the main one.
      const auto says_much = [&](const Row& row) {
        return std::fabs(mean(row.stem + "." + column.suffix)) > 0;
      };
      if (&column == columns.data() || std::ranges::any_of(rows, says_much)) {
        headings.emplace_back(column.heading);
        for (std::size_t i = 0; i < rows.size(); ++i) {
          const bool repeats =
              column.said_by != nullptr && !std::isnan(mean(rows[i].stem + "." + column.said_by));
          cells[i].push_back(repeats ? "" : shown(rows[i].stem + "." + column.suffix));
        }
      }
    }
    TextTable table{headings};
    std::ranges::for_each(cells, [&](const std::vector<std::string>& row) { table.add(row); });
    table.write(out_, palette_);
    if (all > rows.size()) {
      out_ << fmt::format("  these have the highest {} of {}; --json has all\n", columns[0].heading, all);
    }
  }

  const Summary& summary_;
  const Model& model_;
  std::ostream& out_;
  const Palette& palette_;
  MetricIndex indexes_;
};

}  // namespace

void write_report(const Summary& summary, std::ostream& out, const Palette& palette) {
  Reporter{summary, out, palette}.write();
}

void write_metrics(const Summary& summary, const std::vector<std::size_t>& metrics, std::ostream& out,
                   const Palette& palette) {
  TextTable table{{"Metrics", "value"}};
  for (const std::size_t index : metrics) {
    const Metric& metric = summary.spec().model().metrics[index];
    table.add({metric.name, format_estimate(summary.metric(index), metric)});
  }
  table.write(out, palette);
}

}  // namespace telsim::detail
