#include <telsim/spec/metric_finder.hpp>

#include <charconv>

#include <fmt/format.h>

#include <telsim/io/nearest.hpp>
#include <telsim/model/metric_list.hpp>
#include <telsim/spec/scope.hpp>
#include <telsim/spec/values.hpp>

namespace telsim::detail {
namespace {

/// Whether no parenthesis in it closes one that was opened before it.
bool is_one_argument(std::string_view text) {
  int depth = 0;
  return std::ranges::none_of(text,
                              [&](char c) {
                                return (depth += c == '(' ? 1 : c == ')' ? -1 : 0) < 0;
                              }) &&
         depth == 0;
}

/// 0.999 for "99.9"; 0 if it is no percentile.
double probability_in(std::string_view digits) {
  const std::string scaled = std::string{digits} + "e-2";
  double probability = 0;
  const auto [end, error] = std::from_chars(scaled.data(), scaled.data() + scaled.size(), probability);
  const bool is_whole = error == std::errc{} && end == scaled.data() + scaled.size();
  return is_whole && probability > 0 && probability < 1 ? probability : 0;
}

}  // namespace

MetricFinder::MetricFinder(DesignContext& context)
    : context_{context}, model_{context.shared.model}, listed_{model_.metrics} {
  if (listed_.duplicate() != none) {
    context.diagnostics.error({}, fmt::format("two metrics would be called {}; give the processors, pools, "
                                              "links and measures names of their own",
                                              model_.metrics[listed_.duplicate()].name));
    context.diagnostics.throw_errors();
  }
}

int MetricFinder::measure_named(std::string_view name) const {
  const int median = listed_.find(std::string{name} + ".p50");
  return median != none ? model_.metrics[median].subjects.first : none;
}

std::optional<MetricFinder::Demand> MetricFinder::demand_in(std::string_view name) const {
  constexpr std::string_view within = ".within(";
  if (const std::size_t open = name.find(within); open != std::string_view::npos && name.ends_with(')')) {
    const std::string_view limit = name.substr(open + within.size(), name.size() - open - within.size() - 1);
    const int measure = is_one_argument(limit) ? measure_named(name.substr(0, open)) : none;
    return measure != none ? std::optional{Demand{measure, 0, limit}} : std::nullopt;
  }
  const std::size_t dot = name.rfind(".p");
  const double probability = dot != std::string_view::npos ? probability_in(name.substr(dot + 2)) : 0;
  const int measure = probability != 0 ? measure_named(name.substr(0, dot)) : none;
  return measure != none ? std::optional{Demand{measure, probability}} : std::nullopt;
}

bool MetricFinder::has(std::string_view name) const {
  return listed_.find(name) != none || demand_in(name);
}

int MetricFinder::find(std::string_view name, Place place, Diagnostics& diagnostics) {
  if (const int listed = listed_.find(name); listed != none) {
    return listed;
  }
  const auto first = static_cast<int>(model_.metrics.size());
  if (const int known = index_named(made_, name); known != none) {
    return first + known;
  }
  const std::optional<Demand> demand = demand_in(name);
  if (!demand) {
    return none;
  }

  Metric metric{.name = std::string{name},
                .kind = metric_kind(MetricGroup::measure, "p"),
                .subjects = {demand->measure, 1},
                .probability = demand->probability};
  if (demand->probability == 0) {
    MeasureModel& measure = model_.measures[demand->measure];
    Scope scope{context_};
    const Expr limit =
        parse_expression(*make_scalar(std::string{demand->limit}, place), measure.type, scope, diagnostics);
    const double value = FixedValues{model_.nodes.front(), diagnostics}.any(limit);
    if (std::isnan(value)) {
      return none;
    }
    metric.kind = metric_kind(MetricGroup::measure, "within");
    metric.part = static_cast<int>(measure.limits.size());
    measure.limits.push_back(measure.type == duration_type ? std::round(value) : value);
  }
  metric.type = type_of_metric(model_, *metric.kind, demand->measure);
  made_.push_back(std::move(metric));
  return first + static_cast<int>(made_.size()) - 1;
}

const Metric& MetricFinder::operator[](int index) const {
  return index < std::ssize(model_.metrics) ? model_.metrics[index] : made_[index - model_.metrics.size()];
}

std::string MetricFinder::explain_unknown(std::string_view name) const {
  const std::size_t dot = name.rfind(".p");
  if (dot != std::string_view::npos &&
      name.find_first_not_of("0123456789.", dot + 2) == std::string_view::npos &&
      measure_named(name.substr(0, dot)) != none) {
    return fmt::format("there is no metric '{}'; a percentile lies above 0 and below 100, as in p99.9", name);
  }
  if (name.ends_with(".within") && measure_named(name.substr(0, name.rfind('.'))) != none) {
    return fmt::format("`within` needs its limit, as in {}(20s)", name);
  }
  return fmt::format("there is no metric '{}'; {}", name, suggest(name, names_of(model_.metrics)));
}

void MetricFinder::finish() {
  model_.metrics.insert(model_.metrics.end(), made_.begin(), made_.end());
}

}  // namespace telsim::detail
