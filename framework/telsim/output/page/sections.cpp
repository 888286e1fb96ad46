#include <telsim/output/page/sections.hpp>

#include <set>
#include <sstream>

#include <fmt/format.h>

#include <telsim/charts/draw.hpp>
#include <telsim/io/installation.hpp>
#include <telsim/model/model.hpp>
#include <telsim/output/figures.hpp>
#include <telsim/output/profile_report.hpp>
#include <telsim/output/run_report.hpp>

namespace telsim::detail {
namespace {

constexpr std::size_t max_parts = 12;

const Model& model_of(const Variant& subject) {
  return subject.summary.spec().model();
}

/// Starts the note of a section that is about one point among many.
std::string about(const std::vector<Variant>& subjects) {
  return subjects.size() == 1 && !subjects[0].label.empty() ? "At " + subjects[0].label + ". " : "";
}

/// Starts a text that is about one of several subjects.
std::string prefix(const std::vector<Variant>& subjects, const Variant& subject) {
  return subjects.size() > 1 ? subject.label + ": " : "";
}

/// The mean of a recorded boolean is a share too, though it is not shown in per cent.
bool is_share(const Model& model, const Metric& metric) {
  if (metric.kind->group == MetricGroup::measure) {
    return metric.kind->unit == MetricUnit::of_measure &&
           model.measures[metric.subjects.first].type == boolean_type;
  }
  return std::string_view{unit_for(1, metric).name} == "%";
}

void add_series(Page& page, const std::vector<Variant>& subjects) {
  const TimeSeries& first = subjects[0].series;
  if (first.times.size() < 2) {
    return;
  }
  const double span = first.times.back();
  const auto [unit, seconds] = span > 5 * 3600 ? std::pair{"h", 3600.0}
                               : span > 600    ? std::pair{"min", 60.0}
                                               : std::pair{"s", 1.0};
  page.section("Over time",
               fmt::format("{}Each {} of {}.", about(subjects), format_time(first.every, 6),
                           first.replications > 1 ? "the runs, with the 95% interval" : "the first run"));
  for (std::size_t i = 0; i < std::min(first.metrics.size(), max_plots); ++i) {
    std::vector<Plot::Curve> curves;
    for (const Variant& subject : subjects) {
      const TimeSeries& series = subject.series;
      const auto column =
          std::ranges::find(series.metrics, model_of(subjects[0]).metrics[first.metrics[i]].name,
                            [&](std::size_t metric) { return model_of(subject).metrics[metric].name; });
      Plot::Curve& curve = curves.emplace_back(Plot::Curve{subjects.size() > 1 ? subject.label : ""});
      for (std::size_t window = 0; column != series.metrics.end() && window < series.times.size(); ++window) {
        curve.x.push_back(series.times[window] / seconds);
        curve.y.push_back(series.at(window, column - series.metrics.begin()));
      }
    }
    Plot plot = metric_plot(model_of(subjects[0]), first.metrics[i], std::move(curves));
    plot.x_label = fmt::format("time ({})", unit);
    if (!is_all_zero(plot) || i == 0) {
      page.plot(plot);
    }
  }
}

/// The share of the observations that reach each value, down to where ten are left.
Plot::Curve tail_of(const std::vector<Quantiles::Bin>& bins, const std::string& name) {
  double left = 0;
  for (const Quantiles::Bin& bin : bins) {
    left += static_cast<double>(bin.count);
  }
  const double all = left;
  Plot::Curve curve{name};
  for (std::size_t i = 0; i < bins.size() && (left >= 10 || all < 1000) && left / all >= 1e-5; ++i) {
    if (i % (bins.size() / 400 + 1) == 0) {
      curve.x.push_back(bins[i].value);
      curve.y.push_back({left / all});
    }
    left -= static_cast<double>(bins[i].count);
  }
  return curve;
}

void add_distributions(Page& page, const std::vector<Variant>& subjects) {
  std::size_t shown = 0;
  for (const MeasureModel& measure : model_of(subjects[0]).measures) {
    Plot plot{.title = measure.name, .kind = Plot::Kind::tail, .y_unit = "%", .y_factor = 100};
    double largest = no_value;
    for (const Variant& subject : subjects) {
      if (const int index = index_named(model_of(subject).measures, measure.name); index != none) {
        plot.curves.push_back(
            tail_of(subject.summary.distribution(index), subjects.size() > 1 ? subject.label : ""));
        largest = std::fmax(largest, plot.curves.back().x.empty() ? no_value : plot.curves.back().x.back());
      }
    }
    if (std::isnan(largest) || shown == max_plots) {
      continue;
    }
    if (shown++ == 0) {
      page.section(
          "Distributions",
          about(subjects) + "The share of the observations, in all runs, that are at least as large.");
    }
    const ShownUnit unit = unit_for(largest, {.type = measure.type});
    plot.x_label = axis_label(measure.type == duration_type ? "time" : "value", unit);
    for (Plot::Curve& curve : plot.curves) {
      std::ranges::for_each(curve.x, [&](double& x) { x *= unit.factor; });
    }
    page.plot(plot);
  }
}

Plot profile_plot(const std::string& title, const std::vector<Variant>& subjects,
                  const std::vector<CpProfile>& profiles, std::vector<CpProfile::Part> CpProfile::*parts,
                  double CpProfile::Part::*figure) {
  Plot plot{.title = title, .kind = Plot::Kind::bars};
  double largest = 0;
  for (const CpProfile& profile : profiles) {
    for (const CpProfile::Part& part : profile.*parts) {
      if (plot.categories.size() < max_parts && std::ranges::count(plot.categories, part.label()) == 0) {
        plot.categories.push_back(part.label());
        largest = std::fmax(largest, part.*figure);
      }
    }
  }
  for (std::size_t i = 0; i < profiles.size(); ++i) {
    Plot::Curve& curve = plot.curves.emplace_back(Plot::Curve{profiles.size() > 1 ? subjects[i].label : ""});
    for (const std::string& category : plot.categories) {
      const auto part = std::ranges::find(profiles[i].*parts, category, &CpProfile::Part::label);
      curve.x.push_back(static_cast<double>(curve.x.size()));
      curve.y.push_back({part != (profiles[i].*parts).end() ? (*part).*figure : 0});
    }
  }
  const ShownUnit unit = unit_for(largest, {.type = duration_type});
  plot.y_unit = unit.name;
  plot.y_factor = unit.factor;
  return plot;
}

void add_profile(Page& page, const std::vector<Variant>& subjects) {
  std::vector<CpProfile> profiles;
  std::string note = about(subjects);
  for (const Variant& subject : subjects) {
    profiles.push_back(cp_profile(subject.summary));
    note += prefix(subjects, subject) + describe(profiles.back()) + " ";
  }
  if (std::ranges::any_of(profiles, [](const CpProfile& profile) { return profile.per_call > 0; })) {
    using Part = CpProfile::Part;
    page.section("Where the CP's time goes", note);
    page.plot(profile_plot("Per call, by block", subjects, profiles, &CpProfile::by_block, &Part::per_call));
    page.plot(
        profile_plot("Per call, by signal", subjects, profiles, &CpProfile::by_signal, &Part::per_call));
    page.plot(profile_plot("For one call of each outcome", subjects, profiles, &CpProfile::by_outcome,
                           &Part::each));
  }
}

void add_call(Page& page, const std::vector<Variant>& subjects) {
  if (std::ranges::any_of(subjects,
                          [](const Variant& subject) { return model_of(subject).sources.empty(); })) {
    return;
  }
  page.section("One call", "The signals of a call through the idle system.");
  for (const Variant& subject : subjects) {
    const std::string& source = model_of(subject).sources.front().name;
    page.drawing(prefix(subjects, subject) + "From " + source,
                 draw_call(subject.summary.spec(), source, ChartFormat::svg));
  }
}

}  // namespace

Plot metric_plot(const Model& model, std::size_t metric, std::vector<Plot::Curve> curves) {
  Plot plot{
      .title = model.metrics[metric].name, .curves = std::move(curves), .limit = limit_of(model, metric)};
  plot.is_share = is_share(model, model.metrics[metric]);
  double largest = std::fabs(plot.limit);
  for (const Plot::Curve& curve : plot.curves) {
    for (const Estimate& y : curve.y) {
      largest = std::fmax(largest, std::fabs(y.mean));
    }
  }
  const ShownUnit unit = unit_for(largest, model.metrics[metric]);
  plot.y_unit = unit.name;
  plot.y_factor = unit.factor;
  return plot;
}

bool is_all_zero(const Plot& plot) {
  return std::ranges::all_of(plot.curves, [](const Plot::Curve& curve) {
    return std::ranges::none_of(curve.y, [](Estimate y) { return std::fabs(y.mean) > 0; });
  });
}

void add_requirements(Page& page, const std::vector<Variant>& subjects) {
  std::vector<Page::Row> rows;
  for (const Variant& subject : subjects) {
    for (const Judgement& judgement : subject.summary.judgements()) {
      const std::string verdict = judgement.is_met ? "met" : "missed";
      rows.push_back(
          {{prefix(subjects, subject) + judgement.requirement, describe_values(subject.summary, judgement),
            verdict + (judgement.is_clear ? "" : ", but not clear")},
           !judgement.is_clear ? Tone::close
           : judgement.is_met  ? Tone::good
                               : Tone::bad});
    }
  }
  if (!rows.empty()) {
    page.section("Requirements", about(subjects) + "Judged on all the runs together.");
    page.table({"Requirement", "Result", "Verdict"}, rows);
  }
}

void add_details(Page& page, const std::vector<Variant>& subjects) {
  add_series(page, subjects);
  add_distributions(page, subjects);
  add_profile(page, subjects);
  add_call(page, subjects);
  page.section("In full", about(subjects) + "Calls, processors, pools, links and measures.");
  for (const Variant& subject : subjects) {
    std::ostringstream text;
    write_report(subject.summary, text, {});
    write_text(cp_profile(subject.summary), text, {});
    page.listing(prefix(subjects, subject) + "The report of the runs", text.str());
  }
}

void add_reproduction(Page& page, const std::string& command, const std::vector<const Model*>& models) {
  page.section("To reproduce it", fmt::format("telsim {}, seed {}. This command gives the same figures.",
                                              version(), models[0]->run.seed));
  page.listing("", command);
  std::set<std::string> listed;
  std::string included;
  for (const Model* model : models) {
    for (const SourceFile& file : model->files) {
      if (file.is_setting || !listed.insert(file.path).second) {
        continue;
      }
      if (&file == model->files.data()) {
        page.listing("The spec, " + file.short_path, file.text);
      } else {
        included += "# ---- " + file.short_path + "\n" + file.text + "\n";
      }
    }
  }
  if (!included.empty()) {
    page.listing("The files that it includes", included);
  }
}

}  // namespace telsim::detail
