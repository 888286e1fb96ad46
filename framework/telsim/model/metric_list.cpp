#include <telsim/model/metric_list.hpp>

#include <set>

namespace telsim::detail {
namespace {

class Lister {
  using enum MetricGroup;
  using Failing = FailureModel::Subject;

 public:
  explicit Lister(const Model& model) : model_{model} {
    for (const FailureModel& failure : model.failures) {
      failing_.emplace(failure.subject, failure.index);
    }
  }

  std::vector<Metric> list() {
    add("calls", calls, {});
    add("signals", signals, {});
    for (int i = 0; i < std::ssize(model_.outcomes); ++i) {
      add("outcome." + model_.outcomes[i], outcome, {i, 1});
    }
    for (const NodeModel& node : model_.nodes) {
      for (std::size_t i = 0; i < node.processors.size(); ++i) {
        add_processors(node, model_.designs[node.design].processors[i], node.processors[i]);
      }
    }
    for (int i = 0; i < std::ssize(model_.pools); ++i) {
      add(model_.pools[i].name, pool, {i, 1}, can_fail(Failing::pool, {i, 1}));
    }
    for (int i = 0; i < std::ssize(model_.links); ++i) {
      add(model_.links[i].name, link, {i, 1}, can_fail(Failing::link, {i, 1}));
      add(model_.links[i].name + ".forward", link, {i, 1}, false, 0);
      add(model_.links[i].name + ".back", link, {i, 1}, false, 1);
    }
    for (int i = 0; i < std::ssize(model_.measures); ++i) {
      add(model_.measures[i].name, measure, {i, 1});
    }
    return std::move(metrics_);
  }

 private:
  void add(const std::string& name, MetricGroup group, Range subjects, bool has_failures = false,
           int part = none) {
    for (const MetricKind& kind : metric_rows::all) {
      if (kind.group == group && (part == none || kind.scope == MetricScope::whole_and_parts) &&
          (has_failures || kind.scope != MetricScope::what_can_fail)) {
        metrics_.push_back(
            {name + "." + std::string{kind.name}, type_of(kind, subjects), &kind, subjects, part});
      }
    }
  }

  Type type_of(const MetricKind& kind, Range subjects) const {
    if (kind.unit == MetricUnit::of_measure) {
      return type_of_dimension(model_.measures[subjects.first].type.dimension());
    }
    return kind.unit == MetricUnit::duration ? duration_type
           : kind.unit == MetricUnit::rate   ? rate_type
                                             : number_type;
  }

  bool can_fail(Failing subject, Range range) const {
    return failing_.lower_bound({subject, range.first}) !=
           failing_.lower_bound({subject, range.first + range.count});
  }

  void add_processors(const NodeModel& node, const ProcessorDesign& design, Range range) {
    if (design.count) {
      add(node.prefix + design.name, processor, range, can_fail(Failing::processor, range));
    }
    for (int i = range.first; i < range.first + range.count; ++i) {
      const std::string& name = model_.processors[i].name;
      add(name, processor, {i, 1}, can_fail(Failing::processor, {i, 1}));
      for (int buffer = 0; buffer < std::ssize(design.buffers); ++buffer) {
        add(name + "." + design.buffers[buffer].name, processor, {i, 1}, false, buffer);
      }
    }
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
