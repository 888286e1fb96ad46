#include <telsim/cli/commands.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <telsim/io/output_file.hpp>
#include <telsim/verify/explore.hpp>

namespace telsim::detail {
namespace {

// One cause often shows as many faults, and the shortest tell the most.
constexpr std::size_t max_charts = 3;

constexpr std::size_t max_unreached_shown = 10;

void write_unreached(const Exploration& found, std::ostream& out) {
  if (!found.unreached_outcomes.empty()) {
    out << fmt::format("Outcomes never reached: {}.\n", fmt::join(found.unreached_outcomes, ", "));
  }
  const std::vector<std::string>& transitions = found.unreached_transitions;
  out << (transitions.empty() ? "" : "Transitions never reached:\n");
  for (std::size_t i = 0; i < std::min(transitions.size(), max_unreached_shown); ++i) {
    out << "  " << transitions[i] << '\n';
  }
  if (transitions.size() > max_unreached_shown) {
    out << fmt::format("  and {} more\n", transitions.size() - max_unreached_shown);
  }
}

/// Says no more than the search has shown.
std::string verdict_without_faults(const Exploration& found) {
  if (found.is_complete()) {
    return "No faults found.";
  }
  if (found.has_all_orders) {
    return "No faults found within these bounds.";
  }
  if (!found.early_timeouts) {
    return "The search stopped before it had finished any depth. It had found no fault so "
           "far.";
  }
  return fmt::format("No faults found with up to {} early timeout{}, within these bounds.",
                     *found.early_timeouts, found.early_timeouts == 1 ? "" : "s");
}

int run_explore(const Invocation& invocation) {
  const Spec spec = invocation.load();
  ExploreOptions options{.calls = static_cast<int>(invocation.whole("--calls", 1, 8).value_or(1)),
                         .timed = invocation.has("--timed"),
                         .traffic = invocation.value("--traffic").value_or(""),
                         .settings = invocation.values("--set")};
  options.max_states = invocation.whole("--max-states", 1, 1'000'000'000).value_or(options.max_states);
  if (const auto depth = invocation.whole("--early-timeouts", 0, 1000)) {
    options.early_timeouts = static_cast<int>(*depth);
  }
  if (invocation.shows_progress) {
    options.progress = [&](std::size_t states) {
      invocation.err << erase_line << states << " states" << std::flush;
    };
  }
  const Exploration found = explore(spec, options);
  invocation.err << (invocation.shows_progress ? erase_line : "");

  std::ostream& out = invocation.out;
  std::string scenarios = "scenarios:\n";
  for (std::size_t i = 0; i < found.faults.size(); ++i) {
    const Fault& fault = found.faults[i];
    out << invocation.palette.bad(fault.text) << '\n'
        << (i < max_charts || invocation.has("--chart") ? "\n" + fault.chart + "\n" : "");
    scenarios += fault.scenario;
  }
  std::string outcomes;
  for (const std::string& outcome : found.outcomes) {
    outcomes += (outcomes.empty() ? "" : ", ") + outcome;
  }
  out << fmt::format("{}Explored {} states in {} steps. Outcomes reached: {}.\n",
                     found.faults.size() > max_charts ? "\n" : "", found.states, found.steps,
                     outcomes.empty() ? "none" : outcomes);
  if (found.faults.empty()) {
    write_unreached(found, out);
  }
  out << (found.is_complete() ? "The search was complete.\n" : "The search was bounded:\n");
  for (const std::string& bound : found.bounds) {
    out << "  " << bound << '\n';
  }
  if (found.faults.empty()) {
    const std::string verdict = verdict_without_faults(found);
    out << (found.has_met_limit ? verdict : invocation.palette.good(verdict)) << '\n';
    return found.has_met_limit && invocation.has("--strict") ? status_model_failed : status_done;
  }
  out << invocation.palette.bad(
             fmt::format("{} fault{} found.", found.faults.size(), found.faults.size() == 1 ? "" : "s"))
      << '\n';
  if (const std::optional<std::string> path = invocation.value("--save")) {
    replace_file(*path, scenarios);
    invocation.err << fmt::format("saved; replay with: verify {}{}{}\n", invocation.spec_path,
                                  invocation.spec_path.empty() ? "" : " ", *path);
  }
  return status_model_failed;
}

}  // namespace

Command explore_command() {
  return {"explore",
          "Try every way that a call can go, and show the shortest way to each fault",
          {set_option(),
           {"--calls", "N", "Calls at once; 1 by default"},
           {"--timed", "", "Keep to the declared times, instead of trying every order"},
           {"--traffic", "SOURCE", "The source of the calls; each in turn by default"},
           {"--max-states", "N", "Stop after this many states; 2000000 by default"},
           {"--early-timeouts", "N", "Stop at N timers that fire while their call has a message under way"},
           {"--strict", "", "Fail if the search meets its limit of states or memory"},
           {"--chart", "", "Show the signal ladder of every fault, not only of the first three"},
           output_option("--save", "FILE", "Write the faults as scenarios, for verify to replay")},
          {"SPEC", "SPEC --calls 2 --timed --save faults.yaml"},
          run_explore};
}

}  // namespace telsim::detail
