#include <telsim/model/metric_list.hpp>

#include <set>

namespace telsim::detail {
namespace {

using Group = Metric::Group;
std::string suffix(Metric::Figure figure) {
  // In the order of the enumeration.
  constexpr std::array names{
      "started",   "finished",    "stalled",      "in_progress", "count",      "unhandled",  "rate",
      "share",     "utilization", "jobs",         "dropped",     "queue.mean", "queue.max",  "wait.mean",
      "busy.mean", "blocking",    "availability", "messages",    "lost",       "delay.mean", "mean",
      "sd",        "min",         "max",          "p50",         "p95",        "p99"};
  return names[static_cast<std::size_t>(figure)];
}

class Lister {
  using enum Metric::Figure;

 public:
  explicit Lister(const Model& model) : model_{model} {
    for (const FailureModel& failure : model.failures) {
      failing_.emplace(failure.subject, failure.index);
    }
  }

  std::vector<Metric> list() {
    add("calls", Group::calls, {}, {started, finished, stalled, in_progress});
    add("signals", Group::signals, {}, {count, unhandled});
    for (int i = 0; i < std::ssize(model_.outcomes); ++i) {
      add("outcome." + model_.outcomes[i], Group::outcome, {i, 1}, {count, rate, share});
    }
    for (const NodeModel& node : model_.nodes) {
      for (std::size_t i = 0; i < node.processors.size(); ++i) {
        add_processors(node, model_.designs[node.design].processors[i], node.processors[i]);
      }
    }
    for (int i = 0; i < std::ssize(model_.pools); ++i) {
      add(model_.pools[i].name, Group::pool, {i, 1}, {busy_mean, blocking, wait_mean, queue_mean});
      add_availability(model_.pools[i].name, Group::pool, FailureModel::Subject::pool, {i, 1});
    }
    for (int i = 0; i < std::ssize(model_.links); ++i) {
      add_link(i);
    }
    for (int i = 0; i < std::ssize(model_.measures); ++i) {
      add(model_.measures[i].name, Group::measure, {i, 1}, {count, mean, sd, min, max, p50, p95, p99});
    }
    return std::move(metrics_);
  }

 private:
  void add(const std::string& name, Group group, Range subjects,
           std::initializer_list<Metric::Figure> figures, int part = none) {
    for (const Metric::Figure figure : figures) {
      Type type = figure == wait_mean || figure == delay_mean ? duration_type : number_type;
      if (figure == rate) {
        type = rate_type;
      } else if (figure >= mean) {
        type = {false, model_.measures[subjects.first].type.dimension};
      }
      metrics_.push_back({name + "." + suffix(figure), type, group, figure, subjects, part});
    }
  }

  void add_availability(const std::string& name, Group group, FailureModel::Subject subject, Range range) {
    if (failing_.lower_bound({subject, range.first}) !=
        failing_.lower_bound({subject, range.first + range.count})) {
      add(name, group, range, {availability});
    }
  }

  void add_processors(const NodeModel& node, const ProcessorDesign& design, Range range) {
    const auto figures = {utilization, jobs, dropped, queue_mean, queue_max, wait_mean};
    if (design.count) {
      add(node.prefix + design.name, Group::processor, range, figures);
      add(node.prefix + design.name, Group::processor, range, {busy_mean});
      add_availability(node.prefix + design.name, Group::processor, FailureModel::Subject::processor, range);
    }
    for (int i = range.first; i < range.first + range.count; ++i) {
      const std::string& name = model_.processors[i].name;
      add(name, Group::processor, {i, 1}, figures);
      add(name, Group::processor, {i, 1}, {busy_mean});
      add_availability(name, Group::processor, FailureModel::Subject::processor, {i, 1});
      for (int buffer = 0; buffer < std::ssize(design.buffers); ++buffer) {
        add(name + "." + design.buffers[buffer].name, Group::processor, {i, 1}, figures, buffer);
      }
    }
  }

  void add_link(int link) {
    const auto figures = {utilization, messages, lost, dropped, queue_mean, wait_mean, delay_mean};
    const std::string& name = model_.links[link].name;
    add(name, Group::link, {link, 1}, figures);
    add_availability(name, Group::link, FailureModel::Subject::link, {link, 1});
    add(name + ".forward", Group::link, {link, 1}, figures, 0);
    add(name + ".back", Group::link, {link, 1}, figures, 1);
  }

  const Model& model_;
  std::set<std::pair<FailureModel::Subject, int>> failing_;
  std::vector<Metric> metrics_;
};

}  // namespace

std::vector<Metric> list_metrics(const Model& model) {
  return Lister{model}.list();
}

}  // namespace telsim::detail
