#include <telsim/cli/commands.hpp>

#include <algorithm>

#include <fmt/format.h>

#include <telsim/io/escape.hpp>
#include <telsim/io/output_file.hpp>
#include <telsim/verify/verify.hpp>

namespace telsim::detail {
namespace {

std::string junit_xml(const Verification& verification, const std::string& suite) {
  const auto failed = std::ranges::count(verification.scenarios, false, &ScenarioResult::passed);
  std::string xml = fmt::format(
      "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n"
      "  <testsuite name=\"{}\" tests=\"{}\" failures=\"{}\" errors=\"0\">\n",
      xml_text(suite), verification.scenarios.size(), failed);
  for (const ScenarioResult& result : verification.scenarios) {
    xml += fmt::format("    <testcase classname=\"{}\" name=\"{}\"", xml_text(suite), xml_text(result.name));
    xml += result.passed() ? "/>\n"
                           : fmt::format(">\n      <failure message=\"{}\">{}</failure>\n    </testcase>\n",
                                         xml_text(result.failure.substr(0, result.failure.find('\n'))),
                                         xml_text(result.failure + "\n" + result.chart));
  }
  return xml + "  </testsuite>\n</testsuites>\n";
}

int record(const Invocation& invocation) {
  const std::string text =
      "scenarios:\n" + record_scenario(invocation.load(), invocation.value("--scenario").value_or("recorded"),
                                       invocation.value("--traffic").value_or(""),
                                       invocation.values("--set"));
  if (const std::optional<std::string> path = invocation.value("--output")) {
    replace_file(*path, text);
  } else {
    invocation.out << text;
  }
  return status_done;
}

int run_verify(const Invocation& invocation) {
  if (invocation.has("--record")) {
    return record(invocation);
  }
  for (const char* option : {"--traffic", "--output"}) {
    if (invocation.has(option)) {
      throw InputError{fmt::format("{} goes with --record; a scenario names its own `traffic`", option)};
    }
  }
  const Verification verification =
      verify([&](const std::vector<std::string>& settings) { return invocation.load(settings); },
             {.names = invocation.values("--scenario"), .file = invocation.operand});
  std::ostream& out = invocation.out;
  for (const ScenarioResult& result : verification.scenarios) {
    out << (result.passed() ? invocation.palette.good("pass") : invocation.palette.bad("FAIL")) << "  "
        << result.name << '\n'
        << result.failure << (invocation.has("--chart") ? result.chart : "");
  }
  const std::size_t covered = verification.transitions - verification.uncovered.size();
  out << fmt::format("\nCoverage: {} of {} transitions ({}%)\n", covered, verification.transitions,
                     verification.transitions != 0 ? covered * 100 / verification.transitions : 100);
  for (const std::string& line : verification.uncovered) {
    out << "  not covered: " << line << '\n';
  }
  const auto passed = std::ranges::count(verification.scenarios, true, &ScenarioResult::passed);
  out << fmt::format("{} of {} scenarios pass\n", passed, verification.scenarios.size());
  if (const std::optional<std::string> path = invocation.value("--junit")) {
    replace_file(*path, junit_xml(verification, invocation.load().name()));
  }
  return verification.passed() && (verification.uncovered.empty() || !invocation.has("--strict"))
             ? status_done
             : status_model_failed;
}

}  // namespace

Command verify_command() {
  return {.name = "verify",
          .summary = "Run the scenarios, and say which transitions they cover",
          .options = {set_option(),
                      seed_option(),
                      {"--scenario", "NAME", "Run only this one; with --record, its name", true},
                      {"--chart", "", "Show the signal ladder of each scenario that fails"},
                      {"--strict", "", "Fail also if a transition is not covered"},
                      output_option("--junit", "FILE", "Also write the results as JUnit XML"),
                      {"--record", "", "Send one call, and print it as a scenario"},
                      {"--traffic", "SOURCE", "With --record: the source of the call"},
                      output_option("--output", "FILE", "With --record: write to this file", "-o")},
          .examples = {"SPEC --junit results.xml", "SPEC --record --scenario normal -o scenarios.yaml",
                       "SPEC scenarios.yaml"},
          .run = run_verify,
          .operand = {"SCENARIOS", "A file of scenarios to run instead of the spec's own"}};
}

}  // namespace telsim::detail
