// The section that says how to judge a model.
#include <fmt/format.h>

#include <telsim/spec/metric_finder.hpp>
#include <telsim/spec/scope.hpp>
#include <telsim/spec/sections.hpp>
#include <telsim/spec/typing.hpp>
#include <telsim/spec/values.hpp>

namespace telsim::detail {
namespace {

/// Metrics, and the parameters.
class MetricNames final : public Names {
 public:
  MetricNames(DesignContext& context, MetricFinder& metrics, Place place)
      : parameters_{context}, metrics_{metrics}, place_{place} {}

  bool is_known(std::string_view name) override {
    return metrics_.has(name) || parameters_.is_declared(name);
  }

  Expr resolve(std::string_view name, std::optional<Expr> element) override {
    if (!metrics_.has(name)) {
      return parameters_.resolve(name, std::move(element));
    }
    if (element) {
      throw Misuse{"a metric takes no index"};
    }
    const int metric = metrics_.find(name, place_, parameters_.context.diagnostics);
    return metric != none ? Expr{.op = Op::metric, .type = metrics_[metric].type, .index = metric}
                          : faulty_expression();
  }

  Type key_of(std::string_view name) override { return parameters_.key_of(name); }
  const std::deque<Enumeration>& enums() const override { return parameters_.enums(); }

  std::string explain_unknown(std::string_view name) override {
    const bool lacks_classes = parameters_.context.shared.model.run.classes.empty() && !enums().empty();
    return metrics_.explain_unknown(name) +
           (lacks_classes ? ". Metrics for each class, such as NAME[CLASS].mean, need `run: {by: call.NAME}`"
                          : "");
  }

  bool is_party(std::string_view /*name*/) override { return false; }
  int party(std::string_view name) override { return parameters_.party(name); }
  int add_stream() override { return parameters_.add_stream(); }
  void count_operation(Place place) override { parameters_.count_operation(place); }
  bool has_odd_names() const override { return true; }

 private:
  Scope parameters_;
  MetricFinder& metrics_;
  Place place_;
};

Nanoseconds read_window(const Tree& each, DesignContext& context) {
  const Model& model = context.shared.model;
  const Nanoseconds window =
      FixedValues{model.nodes.front(), context.diagnostics}.time(Scope{context}.read(each, duration_type), 1);
  if (static_cast<double>(model.run.duration.value_or(0)) / static_cast<double>(window) > limits::windows) {
    context.diagnostics.error(
        each.place, fmt::format("the run has more than {} such windows; make them longer", limits::windows));
  }
  return window;
}

}  // namespace

void read_requirements(DesignContext& context, MetricFinder& metrics) {
  for (const Tree* item : items_of(context.section("require"))) {
    Requirement requirement;
    const Tree* condition = item;
    if (item->is_map()) {
      const Mapping keys{*item, "a requirement for each window", {"each", "that"}, context.diagnostics};
      const Tree* each = keys.required("each", "30min");
      condition = keys.required("that", "outcome.blocked.share <= 1%");
      if (each == nullptr || condition == nullptr) {
        continue;
      }
      requirement.window = read_window(*each, context);
      requirement.text = "each " + each->text + ": ";
    }
    MetricNames names{context, metrics, condition->place};
    requirement.condition = parse_expression(*condition, boolean_type, names, context.diagnostics);
    requirement.text += condition->text;
    context.shared.model.requirements.push_back(std::move(requirement));
  }
}

}  // namespace telsim::detail
