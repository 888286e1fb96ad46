// The section that says how to judge a model.
#include <telsim/spec/sections.hpp>

#include <algorithm>

#include <fmt/format.h>

#include <telsim/io/nearest.hpp>
#include <telsim/model/metric_index.hpp>
#include <telsim/spec/scope.hpp>

namespace telsim::detail {
namespace {

/// Metrics, and the parameters.
class MetricNames final : public Names {
 public:
  explicit MetricNames(DesignContext& context)
      : parameters_{context}, metrics_{context.shared.model.metrics} {
    if (names_.duplicate() != none) {
      context.diagnostics.error({}, fmt::format("two metrics would be called {}; give the processors, pools, "
                                                "links and measures names of their own",
                                                metrics_[names_.duplicate()].name));
      context.diagnostics.throw_errors();
    }
  }

  bool is_known(std::string_view name) override {
    return names_.find(name) != none || parameters_.context.parameters.find(name) != none;
  }

  Expr resolve(std::string_view name, std::optional<Expr> element) override {
    const int metric = names_.find(name);
    if (metric == none) {
      return parameters_.resolve(name, std::move(element));
    }
    if (element) {
      throw Misuse{"a metric takes no index"};
    }
    return {.op = Op::metric, .type = metrics_[metric].type, .index = metric};
  }

  std::string explain_unknown(std::string_view name) override {
    return fmt::format("there is no metric '{}'; {}", name, suggest(name, names_of(metrics_)));
  }

  bool is_party(std::string_view /*name*/) override { return false; }
  int party(std::string_view name) override { return parameters_.party(name); }
  int add_stream() override { return parameters_.add_stream(); }
  void count_operation(Place place) override { parameters_.count_operation(place); }
  bool has_odd_names() const override { return true; }

 private:
  Scope parameters_;
  const std::vector<Metric>& metrics_;
  MetricIndex names_{metrics_};
};

}  // namespace

void read_requirements(DesignContext& context) {
  MetricNames names{context};
  for (const Tree* item : items_of(context.section("require"))) {
    Expr condition = parse_expression(*item, boolean_type, names, context.diagnostics);
    context.shared.model.requirements.push_back({item->text, std::move(condition)});
  }
}

}  // namespace telsim::detail
