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
                 {"busy, mean", "busy.mean"},
                 {"jobs", "jobs"},
                 {"mean wait", "wait.mean"},
                 {"mean queue", "queue.mean"},
                 {"dropped", "dropped"},
                 {"available", "availability"}});
    write_table("Pools", rows_of(model_.pools),
                {{"blocking", "blocking"},
                 {"carried, erlang", "busy.mean"},
                 {"mean wait", "wait.mean"},
                 {"available", "availability"}});
    write_table("Links", rows_of(model_.links),
                {{"utilization", "utilization"},
                 {"messages", "messages"},
                 {"mean delay", "delay.mean"},
                 {"lost", "lost"},
                 {"dropped", "dropped"},
                 {"available", "availability"}});
    write_table("Measures", rows_of(model_.measures),
                {{"mean", "mean"}, {"p95", "p95"}, {"p99", "p99"}, {"max", "max"}, {"count", "count"}});
  }

 private:
  struct Row {
    std::string label;
    std::string stem;
  };

  double mean(const std::string& name) const {
    const int found = indexes_.find(name);
    return found != none ? summary_.metric(found).mean : no_value;
  }

  std::string shown(const std::string& name) const {
    const int found = indexes_.find(name);
    return found != none ? format_estimate(summary_.metric(found), model_.metrics[found]) : "";
  }

  template <class Items>
  static std::vector<Row> rows_of(const Items& items) {
    std::vector<Row> rows;
    for (const auto& item : items) {
      if constexpr (std::is_same_v<Items, std::vector<PoolModel>>) {
        rows.push_back({fmt::format("{} ({})", item.name, item.size), item.name});
      } else {
        rows.push_back({item.name, item.name});
      }
    }
    return rows;
  }

  /// An array is one row. Buffers are shown where more than one has had work.
  std::vector<Row> processor_rows() const {
    std::vector<Row> rows;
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
    table.write(out_, palette_);
  }

  void write_table(const char* heading, std::vector<Row> rows, const std::vector<Column>& columns) {
    const std::size_t all = rows.size();
    if (all > max_rows) {
      std::ranges::stable_sort(rows, std::greater{}, [&](const Row& row) {
        return std::fmax(mean(row.stem + "." + columns[0].suffix), -1);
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
          const bool repeats = column.suffix == std::string_view{"busy.mean"} &&
                               !std::isnan(mean(rows[i].stem + ".utilization"));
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

}  // namespace telsim::detail
