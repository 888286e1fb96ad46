#include <telsim/study/store_format.hpp>

#include <fmt/format.h>

#include <telsim/model/metric_index.hpp>
#include <telsim/study/result_bytes.hpp>

namespace telsim::detail {
namespace {

/// Metrics that are newer than a result come last. Those of a pool follow from what it has; the others are
/// unknown.
void add_newer_metrics(const Model& model, RunResult& result) {
  const MetricIndex index{model.metrics};
  for (std::size_t i = result.metrics.size(); i < model.metrics.size(); ++i) {
    const Metric& metric = model.metrics[i];
    Sample sample{no_value, 0};
    if (metric.kind->group == MetricGroup::pool && metric.kind->scope == MetricScope::appended) {
      Counters counters{.elapsed = result.duration};
      for (const int pool : metric.all_subjects()) {
        counters.busy_time +=
            result.metrics.at(index.find(model.pools[pool].name + ".busy.mean")) * result.duration;
        counters.servers += static_cast<double>(model.pools[pool].size);
      }
      counters.size_time = counters.servers * result.duration;
      sample = metric.kind->read(counters);
    }
    result.metrics.push_back(sample.value);
    result.weights.push_back(sample.weight);
  }
  result.distributions.resize(model.measures.size());
}

/// Format 1 has no weights, so they are taken from the counts among its metrics. It has no count of seizures,
/// for which the calls stand in. Its shares of outcomes left out the calls that stalled.
void weigh_by_counts(const Model& model, RunResult& result) {
  const MetricIndex index{model.metrics};
  const auto count = [&](const std::string& name) {
    const int found = index.find(name);
    return found != none ? result.metrics.at(found) : 0;
  };
  result.weights.clear();
  for (std::size_t i = 0; i < result.metrics.size(); ++i) {
    const MetricKind& kind = *model.metrics[i].kind;
    const std::string stem = model.metrics[i].name.substr(0, model.metrics[i].name.size() - kind.name.size());
    const double calls = std::max(count("calls.started"), 1.0);
    const double sent = count(stem + "messages") - count(stem + "dropped");
    const Counters counters{.elapsed = result.duration,
                            .finished = count("calls.finished"),
                            .stalled = count("calls.stalled"),
                            .with_outcome = count(stem + "count"),
                            .jobs_started = std::max({count(stem + "jobs"), sent, 1.0}),
                            .seizures = calls,
                            .grants = calls,
                            .delivered = std::max(sent - count(stem + "lost"), 1.0)};
    result.weights.push_back(kind.unit == MetricUnit::of_measure ? count(stem + "count")
                                                                 : kind.read(counters).weight);
    if (&kind == metric_kind(MetricGroup::outcome, "share")) {
      result.metrics.at(i) = kind.read(counters).value;
    }
  }
}

std::string migrate_replication(const Model& model, std::string bytes, int format, int format_of_store) {
  // Format 1 ends before the two lists that format 2 adds.
  bytes += format == 1 ? to_bytes(std::vector<double>{}) + to_bytes(std::vector<std::string>{}) : "";
  auto replication = from_bytes<ReplicationResult>(bytes);
  if (format_of_store == 1) {
    weigh_by_counts(model, replication.result);
  }
  add_newer_metrics(model, replication.result);
  return to_bytes(std::move(replication));
}

/// Format 1 has only the values of the chosen metrics, so each window is the mean of its replications.
std::string migrate_windows(const Model& model, const Task& task, const std::string& bytes, int format) {
  const auto values = from_bytes<std::vector<double>>(bytes);
  const std::size_t width = with_support(model, task.metrics).size();
  const std::size_t stored_width = format == 1 ? task.metrics.size() : width;
  Samples samples;
  for (std::size_t i = 0; i < values.size(); ++i) {
    samples.values.push_back(values[i]);
    samples.values.insert(samples.values.end(), (i + 1) % stored_width == 0 ? width - stored_width : 0,
                          no_value);
  }
  return to_bytes(std::move(samples));
}

}  // namespace

std::string migrate(const Model& model, const Task& task, std::string result, int format,
                    int format_of_store) {
  if (task.kind == Task::Kind::replication) {
    return migrate_replication(model, std::move(result), format, format_of_store);
  }
  if (format_of_store == 1 && task.kind == Task::Kind::windows) {
    return migrate_windows(model, task, result, format);
  }
  return result;
}

std::string describe_change(const Model& model, const Task& task, const std::string& stored,
                            const std::string& fresh) {
  if (task.kind != Task::Kind::replication) {
    return stored == fresh ? "" : "a pilot run goes otherwise";
  }
  const std::vector<double> before = from_bytes<ReplicationResult>(stored).result.metrics;
  const std::vector<double> now = from_bytes<ReplicationResult>(fresh).result.metrics;
  for (std::size_t i = 0; i < before.size(); ++i) {
    // A metric that is newer than the stored result has no value there, or one that is worked out afterwards.
    if (!std::isnan(before[i]) && model.metrics[i].kind->scope != MetricScope::appended &&
        before[i] != now.at(i)) {
      return fmt::format("{} was {}, and is now {}", model.metrics[i].name, before[i], now[i]);
    }
  }
  return {};
}

}  // namespace telsim::detail
