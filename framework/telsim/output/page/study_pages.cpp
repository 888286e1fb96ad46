#include <telsim/output/page/study_pages.hpp>

#include <fmt/format.h>

#include <telsim/model/model.hpp>
#include <telsim/output/figures.hpp>
#include <telsim/output/page/sections.hpp>
#include <telsim/study/bottleneck.hpp>
#include <telsim/study/cp_profile.hpp>
#include <telsim/study/metric_choice.hpp>

namespace telsim::detail {
namespace {

constexpr std::size_t max_curves = 8;
constexpr std::size_t max_warnings = 3;

void add_warnings(Page& page, const std::vector<std::string>& warnings) {
  for (std::size_t i = 0; i < std::min(warnings.size(), max_warnings); ++i) {
    page.warning(warnings[i]);
  }
  if (warnings.size() > max_warnings) {
    page.warning(fmt::format("and {} more, which the command prints", warnings.size() - max_warnings));
  }
}

/// Pairs of a column of the sweep and that metric's place in `model`.
std::vector<std::pair<std::size_t, std::size_t>> shown_columns(const LoadCurves& curves, const Model& model) {
  const std::vector<std::string>& columns = curves.sweep.columns();
  std::vector<std::pair<std::size_t, std::size_t>> shown;
  for (const std::string& name : curves.is_chosen ? columns : curves.key_metrics) {
    if (const int metric = shown.size() < max_plots ? index_named(model.metrics, name) : none;
        metric != none) {
      shown.emplace_back(std::ranges::find(columns, name) - columns.begin(), metric);
    }
  }
  return shown;
}

bool is_numeric(const Axis& axis) {
  return std::ranges::none_of(axis.values, [](const Value& value) { return std::isnan(value.number); });
}

/// One axis goes along the chart, and each combination of the others is a curve.
void add_load_curves(Page& page, const LoadCurves& curves, const Capacity* capacity) {
  const Model& model = curves.detail->model();
  const std::vector<Axis>& axes = curves.sweep.axes();
  const Axis& axis = *std::ranges::max_element(axes, {}, [](const Axis& one) {
    return std::pair{is_numeric(one), one.values.size()};
  });
  const auto along = static_cast<std::size_t>(&axis - axes.data());
  const bool has_numbers = is_numeric(axis);
  const Value& largest = *std::ranges::max_element(
      axis.values, {}, [](const Value& value) { return std::fmax(value.number, 0); });
  ShownUnit unit = unit_for(largest.number, {.type = largest.type});
  if (largest.type == rate_type && largest.text.ends_with("/h")) {
    unit = {"/h", 3600};
  }

  std::vector<std::string> names;
  std::vector<std::vector<std::pair<double, const SweepRow*>>> groups;
  for (const SweepRow& row : curves.rows) {
    std::string name;
    for (std::size_t i = 0; i < axes.size(); ++i) {
      name += i == along ? "" : (name.empty() ? "" : ", ") + axes[i].name + "=" + row.values[i].text;
    }
    const std::size_t group = std::ranges::find(names, name) - names.begin();
    if (group == names.size()) {
      names.push_back(name);
      groups.emplace_back();
    }
    const auto place =
        std::ranges::find(axis.values, row.values[along].text, &Value::text) - axis.values.begin();
    groups[group].emplace_back(
        has_numbers ? row.values[along].number * unit.factor : static_cast<double>(place), &row);
  }
  page.section("Load curves",
               std::string{"Estimates, in bands that are their 95% intervals."} +
                   (groups.size() > max_curves ? " Only the first curves of the grid are drawn." : ""));
  groups.resize(std::min(groups.size(), max_curves));
  const auto columns = shown_columns(curves, model);
  for (const auto& [column, metric] : columns) {
    std::vector<Plot::Curve> lines;
    for (auto& group : groups) {
      std::ranges::sort(group);
      Plot::Curve& line = lines.emplace_back(Plot::Curve{names[lines.size()]});
      for (const auto& [x, row] : group) {
        line.x.push_back(x);
        line.y.push_back(row->estimates[column]);
      }
    }
    Plot plot = metric_plot(model, metric, std::move(lines));
    plot.x_label = has_numbers ? axis_label(axis.name, unit) : axis.name;
    for (std::size_t i = 0; !has_numbers && i < axis.values.size(); ++i) {
      plot.categories.push_back(axis.values[i].text);
    }
    if (capacity != nullptr && capacity->boundary.is_found()) {
      plot.mark = capacity->value_of(capacity->boundary.value).number * unit.factor;
      plot.low = capacity->value_of(capacity->boundary.low).number * unit.factor;
      plot.high = capacity->value_of(capacity->boundary.high).number * unit.factor;
    }
    if (!is_all_zero(plot) || column == columns[0].first) {
      page.plot(plot);
    }
  }
}

void add_points(Page& page, const LoadCurves& curves) {
  const Model& model = curves.detail->model();
  auto columns = shown_columns(curves, model);
  columns.resize(std::min<std::size_t>(columns.size(), 5));
  std::vector<std::string> headings = names_of(curves.sweep.axes());
  for (const auto& [column, metric] : columns) {
    headings.push_back(model.metrics[metric].name);
  }
  headings.emplace_back(model.requirements.empty() ? "" : "Requirements");
  std::vector<Page::Row> rows;
  for (const SweepRow& point : curves.rows) {
    Page::Row& row = rows.emplace_back(Page::Row{.tone = point.is_undecided ? Tone::close
                                                         : point.is_met()   ? Tone::good
                                                                            : Tone::bad});
    for (const Value& value : point.values) {
      row.cells.push_back(value.text);
    }
    for (const auto& [column, metric] : columns) {
      row.cells.push_back(format_estimate(point.estimates[column], model.metrics[metric]));
    }
    row.cells.push_back(!point.error.empty()         ? "failed"
                        : model.requirements.empty() ? ""
                        : point.is_undecided         ? "undecided"
                        : point.is_met()             ? "met"
                                                     : fmt::format("{} missed", point.missed.size()));
  }
  page.section("Points", "± is the 95% interval.");
  page.table(headings, rows);
}

std::vector<std::pair<std::string, std::string>> key_figures(const Summary& summary) {
  std::vector<std::pair<std::string, std::string>> figures{
      {"Call attempts an hour",
       format_number(std::round(3600 * ratio(summary.metric("calls.started").mean, summary.duration())))}};
  if (const std::optional<Bottleneck> busiest = find_bottleneck(summary, {}, summary)) {
    figures.emplace_back("Load of " + busiest->name, format_share(busiest->load));
  }
  if (const CpProfile profile = cp_profile(summary); !std::isnan(profile.ceiling)) {
    figures.emplace_back("CP time per call", format_seconds(profile.per_call, 3));
    figures.emplace_back("Calls an hour that fill the CP", format_number(std::round(3600 * profile.ceiling)));
  }
  return figures;
}

}  // namespace

void LoadCurves::add(const SweepRow& row, const Trial* trial) {
  rows.push_back(row);
  if (trial == nullptr) {
    return;
  }
  if (!detail || row.is_met()) {
    detail = *trial;
    detail_label = row.label;
  }
  key_metrics.clear();
  for (const std::size_t metric : telsim::detail::key_metrics(trial->summary)) {
    key_metrics.push_back(trial->model().metrics[metric].name);
  }
}

void write_run_page(const Variant& subject, const std::string& command, std::ostream& out) {
  const Summary& summary = subject.summary;
  const Model& model = summary.spec().model();
  Page page{out, model.name, "simulation report"};
  if (model.requirements.empty()) {
    page.verdict(Tone::plain, "The spec sets no requirements", describe_runs(summary));
  } else if (const std::string doubt = describe_doubt(summary); !doubt.empty()) {
    page.verdict(Tone::close, verdict_text(summary), describe_runs(summary) + ". " + doubt);
  } else {
    page.verdict(summary.meets_requirements() ? Tone::good : Tone::bad, verdict_text(summary),
                 describe_runs(summary));
  }
  add_warnings(page, summary.warnings());
  page.tiles(key_figures(summary));
  const std::vector<Variant> subjects{subject};
  add_requirements(page, subjects);
  add_details(page, subjects);
  add_reproduction(page, command, {&model});
  page.finish();
}

void write_sweep_page(const LoadCurves& curves, const std::vector<Variant>& subjects, const Model& base,
                      const std::string& command, std::ostream& out) {
  const auto points = std::ssize(curves.rows);
  const auto undecided = std::ranges::count_if(curves.rows, &SweepRow::is_undecided);
  const auto met = std::ranges::count_if(
      curves.rows, [](const SweepRow& row) { return row.is_met() && !row.is_undecided; });
  Page page{out, base.name, "sweep"};
  const std::string runs = subjects.empty()
                               ? "No point could be run."
                               : "At " + subjects[0].label + ": " + describe_runs(subjects[0].summary);
  if (base.requirements.empty()) {
    page.verdict(met == points ? Tone::plain : Tone::bad,
                 fmt::format("{} of {} points ran; the spec sets no requirements", met, points), runs);
  } else {
    page.verdict(met == points          ? Tone::good
                 : met + undecided == 0 ? Tone::bad
                                        : Tone::plain,
                 fmt::format("The requirements are met at {} of {} points{}", met, points,
                             undecided != 0 ? fmt::format(", and UNDECIDED at {}", undecided) : ""),
                 runs);
  }
  std::vector<std::string> warnings;
  for (const SweepRow& row : curves.rows) {
    warnings.insert(warnings.begin(), row.error.empty() ? 0 : 1, row.label + " failed: " + row.error);
    for (const std::string& warning : row.warnings) {
      warnings.push_back(row.label + ": " + warning);
    }
  }
  add_warnings(page, warnings);
  if (!subjects.empty()) {
    add_load_curves(page, curves, nullptr);
    add_points(page, curves);
    add_requirements(page, subjects);
    add_details(page, subjects);
  }
  add_reproduction(page, command, {&base});
  page.finish();
}

void write_compare_page(const Comparison& comparison, const std::vector<Variant>& subjects,
                        const std::string& command, std::ostream& out) {
  const Model& a = comparison.a.spec().model();
  const Model& b = comparison.b.spec().model();
  Page page{out, a.name == b.name ? a.name : a.name + " and " + b.name, "comparison"};
  page.verdict(Tone::plain, headline(comparison), describe_runs(comparison.a));
  for (const Variant& subject : subjects) {
    for (const std::string& warning : subject.summary.warnings()) {
      page.warning(subject.label + ": " + warning);
    }
  }
  page.tiles({{"A", comparison.a_label}, {"B", comparison.b_label}});
  page.section("Differences", "Both sides ran on the same random numbers. " + count_differences(comparison) +
                                  "; 1 in 20 would by chance.");
  std::vector<Page::Row> rows;
  for (const DifferenceRow& row : difference_rows(comparison)) {
    rows.push_back({row.cells, row.is_significant ? Tone::marked : Tone::plain});
  }
  page.table({"Metric", "A", "B", "B − A, paired", "B is"}, rows);
  add_requirements(page, subjects);
  add_details(page, subjects);
  add_reproduction(page, command, {&a, &b});
  page.finish();
}

void write_capacity_page(const Capacity& capacity, const LoadCurves& curves,
                         const std::vector<Variant>& subjects, const std::string& command,
                         std::ostream& out) {
  const Model& model = capacity.trial->model();
  Page page{out, model.name, "capacity"};
  page.verdict(capacity.boundary.is_only_a_bound                    ? Tone::close
               : capacity.boundary.kind == Boundary::Kind::no_value ? Tone::bad
                                                                    : Tone::good,
               headline(capacity), subjects.empty() ? "" : describe_runs(subjects[0].summary));
  add_warnings(page, capacity.warnings);
  page.tiles(findings(capacity));
  if (curves.detail) {
    add_load_curves(page, curves, &capacity);
  }
  if (!subjects.empty()) {
    add_requirements(page, subjects);
    add_details(page, subjects);
  }
  add_reproduction(page, command, {&model});
  page.finish();
}

}  // namespace telsim::detail
