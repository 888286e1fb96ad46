// Generated code as something to check in.
#include <set>

#include <support/catch.hpp>
#include <support/specs.hpp>

namespace {

std::string spec_with(const std::string& first_transition) {
  return R"(
outcomes: [done]
traffic:
  calls: {rate: 1/s, send: GO, to: A}
blocks:
  A:
    states:
      idle:
        GO:
          do:
)" + first_transition +
         R"(
          next: waiting
      waiting:
        BACK: {do: [{outcome: done}], next: idle}
  B:
    states:
      idle:
        ASK:
          - {when: chance(0.5), do: [{send: BACK, to: sender, after: exponential(1500ms)}]}
          - {do: [{send: BACK, to: sender}]}
)";
}

std::string generated(const support::TempFolder& folder, const std::string& spec) {
  const std::string path = std::filesystem::relative(folder.write("a.yaml", spec));
  REQUIRE(support::telsim_command({"gen", path, "-o", folder.path("out")}).status == 0);
  return folder.read("out/a.cpp");
}

/// Those that `other` lacks, but for the spec's own text and the fingerprint.
std::string lines_only_in(const std::string& text, const std::string& other) {
  std::multiset<std::string> known;
  std::istringstream others{other};
  for (std::string line; std::getline(others, line);) {
    known.insert(line);
  }
  std::string lines;
  std::istringstream own{text.substr(0, text.find("// The spec itself"))};
  for (std::string line; std::getline(own, line);) {
    if (known.extract(line).empty()) {
      lines += line + "\n";
    }
  }
  return lines;
}

}  // namespace

TEST_CASE("a change to one transition changes only that transition's lines") {
  const support::TempFolder folder;
  const std::string send = "            - {send: ASK, to: B}";
  const std::string before = generated(folder, spec_with(send));
  const std::string after =
      generated(folder, spec_with(send + "\n            - {if: chance(0.1), then: [{outcome: done}]}"));
  CHECK(lines_only_in(before, after).empty());
  const std::string added = lines_only_in(after, before);
  INFO(added);
  // The stream's name, and the `if` with the places of its two actions.
  CHECK(std::ranges::count(added, '\n') <= 6);
  CHECK_THAT(added, Contains("step.outcome(outcome_done);"));
}

TEST_CASE("generated code names its streams and durations, and no folder") {
  const support::TempFolder folder;
  const std::string code = generated(folder, spec_with("            - {send: ASK, to: B}"));
  CHECK_THAT(code, Contains("Distribution::exponential, {1500_ms}"));
  CHECK_THAT(code, Contains("step.draw(stream_B_"));
  CHECK_THAT(code, !Contains(std::filesystem::current_path().string()));
}
