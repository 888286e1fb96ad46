#include <telsim/output/study_report.hpp>

#include <fmt/format.h>

#include <telsim/model/model.hpp>
#include <telsim/output/figures.hpp>
#include <telsim/output/series_report.hpp>
#include <telsim/study/metric_choice.hpp>

namespace telsim::detail {
namespace {

constexpr std::size_t max_differences = 20;

DifferenceRow row_of(const Comparison& comparison, const Difference& difference) {
  const Metric& metric = comparison.a.spec().model().metrics[difference.in_a];
  const Estimate a = comparison.a.metric(difference.in_a);
  const Estimate change = difference.estimate;
  std::string verdict = std::isnan(change.ci95)                ? ""
                        : change.mean == 0 && change.ci95 == 0 ? "the same"
                                                               : "within the noise";
  if (difference.is_significant()) {
    verdict = (a.mean != 0 ? format_share(std::fabs(change.mean / a.mean)) + " " : "") +
              (change.mean > 0 ? "higher" : "lower");
  }
  if (const std::uint64_t all = comparison.a.replications();
      difference.pairs != 0 && difference.pairs < all) {
    verdict += fmt::format("{}both have it in {} of {} replications", verdict.empty() ? "" : ", ",
                           difference.pairs, all);
  }
  return {
      {metric.name, format_estimate(a, metric), format_estimate(comparison.b.metric(difference.in_b), metric),
       (change.mean > 0 ? "+" : "") + format_estimate(change, metric), verdict},
      difference.is_significant()};
}

}  // namespace

std::vector<DifferenceRow> difference_rows(const Comparison& comparison) {
  std::vector<Difference> shown = comparison.differences;
  if (!comparison.is_chosen) {
    const std::vector<Metric>& metrics = comparison.a.spec().model().metrics;
    const std::vector<std::size_t> keys = key_metrics(comparison.a);
    const auto rank = [&](const Difference& difference) {
      return std::ranges::find(keys, difference.in_a) - keys.begin();
    };
    std::erase_if(shown, [&](const Difference& difference) {
      return rank(difference) == std::ssize(keys) &&
             (!difference.is_significant() || metrics[difference.in_a].part != none);
    });
    std::ranges::stable_sort(shown, {}, [&](const Difference& difference) {
      return std::pair{rank(difference),
                       std::fmax(difference.estimate.ci95 / std::fabs(difference.estimate.mean), 0)};
    });
    shown.resize(std::min(shown.size(), max_differences));
  }
  std::vector<DifferenceRow> rows;
  rows.reserve(shown.size());
  for (const Difference& difference : shown) {
    rows.push_back(row_of(comparison, difference));
  }
  return rows;
}

std::string count_differences(const Comparison& comparison) {
  const auto count = std::ranges::count_if(comparison.differences, &Difference::is_significant);
  return fmt::format("{} of {} metrics differ beyond their 95% intervals", count,
                     comparison.differences.size());
}

std::string headline(const Comparison& comparison) {
  if (comparison.a.judgements().empty() || comparison.b.judgements().empty()) {
    return count_differences(comparison);
  }
  const Assessment::Verdict of_a = comparison.a.assess().verdict;
  const Assessment::Verdict of_b = comparison.b.assess().verdict;
  if (of_a == Assessment::Verdict::undecided || of_b == Assessment::Verdict::undecided) {
    const auto says = [](Assessment::Verdict verdict) {
      return verdict == Assessment::Verdict::undecided ? "is UNDECIDED"
             : verdict == Assessment::Verdict::pass    ? "meets the requirements"
                                                       : "misses the requirements";
    };
    return of_a == of_b ? "Both are UNDECIDED" : fmt::format("A {}, and B {}", says(of_a), says(of_b));
  }
  const bool a = comparison.a.meets_requirements();
  const bool b = comparison.b.meets_requirements();
  if (a == b) {
    return a ? "Both meet the requirements" : "Neither meets the requirements";
  }
  return a ? "A meets the requirements, and B does not" : "B meets the requirements, and A does not";
}

void write_text(const Comparison& comparison, std::ostream& out, const Palette& palette) {
  out << palette.strong("A: " + comparison.a_label) << '\n'
      << palette.strong("B: " + comparison.b_label) << '\n'
      << describe_runs(comparison.a) << '\n';
  if (describe_runs(comparison.b) != describe_runs(comparison.a)) {
    out << "B: " << describe_runs(comparison.b) << '\n';
  }
  out << '\n' << palette.strong(headline(comparison)) << '\n';
  for (const auto& [name, side] : {std::pair{"A", &comparison.a}, {"B", &comparison.b}}) {
    const Assessment assessment = side->assess();
    if (!assessment.judgements.empty() && (!assessment.endless.empty() || side->stalled_calls() != 0)) {
      out << fmt::format("  {} {}\n", name, verdict_text(*side));
    }
    for (const Judgement& judgement : assessment.judgements) {
      if (!judgement.is_met || !judgement.is_clear) {
        out << fmt::format("  {} {}  {}   {}\n", name,
                           judgement.is_clear ? palette.bad("misses") : palette.notice("may miss"),
                           judgement.requirement, describe_values(*side, judgement));
      }
    }
    if (const std::string doubt = describe_doubt(*side); !doubt.empty()) {
      out << fmt::format("  {}: {}\n", name, doubt);
    }
  }
  TextTable table{{"Metric", "A", "B", "B - A, paired", "B is"}};
  for (DifferenceRow& row : difference_rows(comparison)) {
    table.add(std::move(row.cells));
  }
  table.write(out, palette);
  if (!comparison.is_chosen) {
    out << "\n" << count_differences(comparison) << "; 1 in 20 would by chance. --json has all.\n";
  }
}

void write_json(const Comparison& comparison, JsonWriter& json) {
  json.key("differences").begin_object();
  for (const Difference& difference : comparison.differences) {
    json.key(comparison.a.spec().model().metrics[difference.in_a].name).begin_object();
    json.key("mean").number(difference.estimate.mean).key("ci95").number(difference.estimate.ci95);
    json.key("significant").boolean(difference.is_significant());
    json.key("pairs").number(static_cast<double>(difference.pairs)).end();
  }
  write_members(comparison.a, json.end().key("a").begin_object().key("label").text(comparison.a_label));
  write_members(comparison.b, json.end().key("b").begin_object().key("label").text(comparison.b_label));
  json.end();
}

}  // namespace telsim::detail
