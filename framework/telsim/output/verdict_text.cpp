#include <telsim/output/verdict_text.hpp>

#include <fmt/format.h>

#include <telsim/output/figures.hpp>

namespace telsim::detail {
namespace {

/// To one significant digit, since it is only a guide.
double rounded_up(double count) {
  const double decade = std::pow(10, std::floor(std::log10(count)));
  return std::ceil(count / decade) * decade;
}

std::string effort_text(const Summary& summary, const std::vector<Judgement>& judgements) {
  // One clear miss decides the verdict, but a pass needs all to be clear.
  const bool is_met = std::ranges::all_of(judgements, &Judgement::is_met);
  double effort = is_met ? 1 : no_value;
  for (const Judgement& judgement : judgements) {
    if (is_met) {
      effort = std::isnan(effort) || effort > judgement.effort ? effort : judgement.effort;
    } else if (!judgement.is_met) {
      effort = std::fmin(effort, judgement.effort);
    }
  }
  if (std::isnan(effort)) {
    return "A result lies at its limit, so a longer run is unlikely to decide it.";
  }
  if (effort == 1) {
    return "Make the runs longer.";
  }
  if (summary.replications() == 1) {
    return "One replication has no interval; try --replications 5.";
  }
  const double count = rounded_up(effort * static_cast<double>(summary.replications()));
  return fmt::format("About {} replications of {} would decide it, or fewer longer ones.",
                     format_number(count), format_seconds(summary.duration(), 3));
}

}  // namespace

std::string describe_runs(const Summary& summary) {
  const RunSettings& run = summary.spec().model().run;
  const std::uint64_t count = summary.replications();
  std::string warmup;
  if (summary.warmup() > 0 || run.finds_warmup) {
    warmup = " after a warm-up of " + format_time(summary.warmup(), 6) +
             (run.finds_warmup ? " (found by MSER-5)" : "");
  }
  return fmt::format("{} replication{} of {}{}, seed {}; {}", count, count == 1 ? "" : "s",
                     format_seconds(summary.duration()), warmup, run.seed,
                     count > 1 ? "± is the 95% interval" : "intervals need --replications 2 or more");
}

std::string describe_values(const Summary& summary, const Judgement& judgement) {
  std::string values;
  for (std::size_t i = 0; i < judgement.metrics.size(); ++i) {
    const Metric& metric = summary.spec().model().metrics[judgement.metrics[i]];
    const Estimate estimate =
        judgement.worst ? judgement.worst->estimates[i] : summary.metric(judgement.metrics[i]);
    values += (values.empty() ? "" : ", ") + (judgement.metrics.size() > 1 ? metric.name + " " : "");
    values += std::isnan(estimate.mean) ? "never observed" : format_estimate(estimate, metric);
  }
  if (const std::optional<WorstWindow>& worst = judgement.worst) {
    values += fmt::format(" at worst, from {} to {}", format_time(summary.warmup() + worst->from, 6),
                          format_time(summary.warmup() + worst->to, 6));
    values +=
        worst->missed != 0 ? fmt::format("; missed in {} of {} windows", worst->missed, worst->windows) : "";
    values += worst->unobserved != 0
                  ? fmt::format("; {} of {} windows had no observations", worst->unobserved, worst->windows)
                  : "";
  }
  return values;
}

std::string verdict_text(const Summary& summary) {
  const Assessment assessment = summary.assess();
  const std::vector<Judgement>& all = assessment.judgements;
  const std::uint64_t stalled = summary.stalled_calls();
  const std::string stalls = stalled == 0
                                 ? ""
                                 : fmt::format("; {} call{} stalled{}", stalled, stalled == 1 ? "" : "s",
                                               summary.has_deadlock() ? ", and there is a deadlock" : "");
  switch (assessment.verdict) {
    case Assessment::Verdict::pass:
      return "PASS: every requirement is met" + stalls;
    case Assessment::Verdict::undecided:
      return fmt::format("UNDECIDED: the runs cannot tell for {} of {} requirements{}",
                         std::ranges::count(all, false, &Judgement::is_clear), all.size(), stalls);
    case Assessment::Verdict::fail:
      break;
  }
  if (!assessment.endless.empty()) {
    return fmt::format("FAIL: {} grows without end, and the figures leave out the calls that never finish{}",
                       assessment.endless, stalls);
  }
  return fmt::format("FAIL: {} of {} requirements not met{}",
                     std::ranges::count(all, false, &Judgement::is_met), all.size(), stalls);
}

std::string describe_doubt(const Summary& summary) {
  const Assessment assessment = summary.assess();
  std::string text;
  for (const std::string& doubt : assessment.doubts) {
    text += static_cast<char>(std::toupper(doubt.front())) + doubt.substr(1) + ". ";
  }
  return assessment.verdict == Assessment::Verdict::undecided
             ? text + effort_text(summary, assessment.judgements)
             : "";
}

void write_judgements(const Summary& summary, std::ostream& out, const Palette& palette,
                      const char* if_unclear) {
  const std::vector<Judgement> judgements = summary.judgements();
  std::size_t width = 0;
  for (const Judgement& judgement : judgements) {
    width = std::max(width, std::min<std::size_t>(judgement.requirement.size(), 60));
  }
  for (const Judgement& judgement : judgements) {
    out << fmt::format("  {}  {:<{}}   {}{}\n",
                       judgement.is_met ? palette.good("met   ") : palette.bad("missed"),
                       judgement.requirement, width, describe_values(summary, judgement),
                       judgement.is_clear ? "" : palette.notice(fmt::format("  ({})", if_unclear)));
  }
}

void write_requirements(const Summary& summary, std::ostream& out, const Palette& palette) {
  if (summary.spec().model().requirements.empty()) {
    return;
  }
  const std::string text = verdict_text(summary);
  const std::string doubt = describe_doubt(summary);
  out << '\n'
      << (!doubt.empty()                 ? palette.notice(text)
          : summary.meets_requirements() ? palette.good(text)
                                         : palette.bad(text))
      << '\n';
  write_judgements(summary, out, palette, "not clear");
  out << (doubt.empty() ? "" : "  " + doubt + "\n");
}

}  // namespace telsim::detail
