#include <telsim/model/metric_list.hpp>

#include <functional>
#include <set>

#include <telsim/model/effects.hpp>
#include <telsim/model/metric_index.hpp>

namespace telsim::detail {
namespace {

bool has_signals_between_calls(const Model& model) {
  bool found = false;
  for (const Design& design : model.designs) {
    found = found || design.has_native_code();
    for_each_action(design, [&](const Action& /*action*/, const Effects& effects, int /*block*/) {
      found = found || effects.reaches_other_call;
    });
  }
  return found;
}

class Lister {
  using enum MetricGroup;
  using Failing = FailureModel::Subject;

 public:
  explicit Lister(const Model& model) : model_{model}, has_late_signals_{has_signals_between_calls(model)} {
    for (const FailureModel& failure : model.failures) {
      failing_.emplace(failure.subject, failure.index);
    }
  }

  std::vector<Metric> list() {
    metrics_.reserve(most_metrics());
    add_calls("", none);
    for (const NodeModel& node : model_.nodes) {
      for (std::size_t i = 0; i < node.processors.size(); ++i) {
        add_processors(node, model_.designs[node.design].processors[i], node.processors[i]);
      }
    }
    for (int i = 0; i < std::ssize(model_.pools); ++i) {
      add(pool, {.name = model_.pools[i].name, .subjects = {i, 1}});
    }
    for (int i = 0; i < std::ssize(model_.links); ++i) {
      add(link, {.name = model_.links[i].name, .subjects = {i, 1}});
      add(link, {.name = model_.links[i].name + ".forward", .subjects = {i, 1}, .part = 0});
      add(link, {.name = model_.links[i].name + ".back", .subjects = {i, 1}, .part = 1});
    }
    // The measures that the spec names come before those that are derived from them.
    const int declared = model_.nodes.back().first_measure +
                         static_cast<int>(model_.designs[model_.nodes.back().design].measures.size());
    add_measures({0, declared});

    appends_all_ = true;
    for (int i = 0; i < std::ssize(model_.run.classes); ++i) {
      add_calls("[" + model_.run.classes[i] + "]", i);
    }
    for (const NodeGroup& group : model_.node_groups) {
      if (group.is_array) {
        add_totals(group);
      }
    }
    add_measures({declared, static_cast<int>(model_.measures.size()) - declared});
    return joined();
  }

 private:
  /// Roughly. A large network has a million, and moving them all takes as long as making them.
  std::size_t most_metrics() const {
    const auto rows = [](MetricGroup group) {
      return static_cast<std::size_t>(std::ranges::count(metric_rows::all, group, &MetricKind::group));
    };
    std::size_t parts_of_processors = 0;
    for (const ProcessorModel& one : model_.processors) {
      parts_of_processors += 1 + one.buffers.size();
    }
    return parts_of_processors * rows(processor) + model_.pools.size() * rows(pool) +
           3 * model_.links.size() * rows(link) + model_.measures.size() * rows(measure);
  }

  /// An appended name gives way to one that the spec has made itself.
  std::vector<Metric> joined() {
    const MetricIndex taken{metrics_};
    std::erase_if(appended_, [&](const Metric& metric) { return taken.find(metric.name) != none; });
    metrics_.insert(metrics_.end(), std::move_iterator{appended_.begin()},
                    std::move_iterator{appended_.end()});
    return std::move(metrics_);
  }

  /// `stem` has all but a kind and a type, and the start of the name.
  void add(MetricGroup group, const Metric& stem) {
    for (const MetricKind& kind : metric_rows::all) {
      if (kind.group == group && exists(kind, stem)) {
        Metric& metric =
            (appends_all_ || kind.scope >= MetricScope::appended ? appended_ : metrics_)
                .emplace_back(Metric{.subjects = stem.subjects, .part = stem.part, .further = stem.further});
        metric.name.reserve(stem.name.size() + 1 + kind.name.size());
        metric.name.append(stem.name).append(".").append(kind.name);
        metric.type = type_of_metric(model_, kind, stem.subjects.first);
        metric.kind = &kind;
        metric.probability = kind.probability;
      }
    }
  }

  bool exists(const MetricKind& kind, const Metric& stem) const {
    const auto for_any_subject = [&](const auto& test) {
      return std::ranges::any_of(stem.all_subjects(), test);
    };
    if (stem.part != none) {
      return kind.scope == MetricScope::whole_and_parts;
    }
    switch (kind.scope) {
      case MetricScope::what_can_fail: {
        const Failing subject = kind.group == processor ? Failing::processor
                                : kind.group == pool    ? Failing::pool
                                                        : Failing::link;
        return !failing_.empty() && for_any_subject([&](int i) { return failing_.contains({subject, i}); });
      }
      case MetricScope::what_is_resized:
        return for_any_subject([&](int i) { return model_.processors[i].is_resized; });
      case MetricScope::what_can_be_preempted:
        return for_any_subject(
            [&](int i) { return model_.pools[i].is_preempted || model_.pools[i].has_native_users; });
      case MetricScope::signals_between_calls:
        return has_late_signals_;
      case MetricScope::on_demand:
        return false;
      case MetricScope::whole:
      case MetricScope::whole_and_parts:
      case MetricScope::appended:
        break;
    }
    const bool is_of_pool = kind.group == measure && model_.measures[stem.subjects.first].is_of_pool;
    return !is_of_pool || (kind.pooling != Pooling::mean && kind.pooling != Pooling::deviation);
  }

  void add_calls(const std::string& suffix, int of_class) {
    add(calls, {.name = "calls" + suffix, .part = of_class});
    add(signals, {.name = "signals", .part = of_class});
    for (int i = 0; i < std::ssize(model_.outcomes); ++i) {
      add(outcome, {.name = "outcome." + model_.outcomes[i] + suffix, .subjects = {i, 1}, .part = of_class});
    }
  }

  void add_measures(Range range) {
    for (int i = range.first; i < range.end(); ++i) {
      add(measure, {.name = model_.measures[i].name, .subjects = {i, 1}});
    }
  }

  void add_with_buffers(const ProcessorDesign& design, Metric stem) {
    add(processor, stem);
    const std::string name = stem.name;
    for (stem.part = 0; stem.part < std::ssize(design.buffers); ++stem.part) {
      stem.name = name + "." + design.buffers[stem.part].name;
      add(processor, stem);
    }
  }

  void add_processors(const NodeModel& node, const ProcessorDesign& design, Range range) {
    if (design.count) {
      add(processor, {.name = node.prefix + design.name, .subjects = range});
    }
    for (int i = range.first; i < range.end(); ++i) {
      add_with_buffers(design, {.name = model_.processors[i].name, .subjects = {i, 1}});
    }
  }

  void add_totals(const NodeGroup& group) {
    const auto nodes = std::span{model_.nodes}.subspan(group.nodes.first, group.nodes.count);
    const auto total = [&](const std::string& name,
                           const std::function<Range(const NodeModel&)>& subjects_in) {
      Metric stem{.name = group.name + "." + name, .subjects = subjects_in(nodes.front())};
      std::ranges::transform(nodes.subspan(1), std::back_inserter(stem.further), subjects_in);
      return stem;
    };
    const Design& design = model_.designs[nodes.front().design];
    for (std::size_t i = 0; i < design.processors.size(); ++i) {
      add_with_buffers(design.processors[i], total(design.processors[i].name, [&](const NodeModel& node) {
                         return node.processors[i];
                       }));
    }
    for (std::size_t i = 0; i < design.pools.size(); ++i) {
      // One that the network shares among them is a whole already.
      if (nodes.front().pools[i] >= std::ssize(model_.nodes.front().pools)) {
        add(pool, total(design.pools[i].name, [&](const NodeModel& node) {
              return Range{node.pools[i], 1};
            }));
      }
    }
    for (std::size_t i = 0; i < design.links.size(); ++i) {
      add(link, total(design.links[i].name, [&](const NodeModel& node) { return node.links[i]; }));
    }
  }

  const Model& model_;
  bool has_late_signals_;
  std::set<std::pair<FailureModel::Subject, int>> failing_;
  bool appends_all_ = false;
  std::vector<Metric> metrics_;
  std::vector<Metric> appended_;
};

}  // namespace

Type type_of_metric(const Model& model, const MetricKind& kind, int subject) {
  if (kind.unit == MetricUnit::of_measure) {
    return type_of_dimension(model.measures[subject].type.dimension());
  }
  return kind.unit == MetricUnit::duration ? duration_type
         : kind.unit == MetricUnit::rate   ? rate_type
                                           : number_type;
}

std::vector<Metric> list_metrics(const Model& model) {
  return Lister{model}.list();
}

}  // namespace telsim::detail
