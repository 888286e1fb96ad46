#pragma once

#include <algorithm>

#include <support/catch.hpp>
#include <support/specs.hpp>

namespace charts {

using Lines = std::vector<std::string>;

inline const std::string local_exchange = "specs/axe/local_exchange.yaml";

/// `telsim COMMAND SPEC OPTIONS...` for a spec given as text.
inline support::Outcome command(const std::string& name, const std::string& spec, Lines options = {}) {
  const support::TempFolder folder;
  options.insert(options.begin(), {name, folder.write("spec.yaml", spec)});
  return support::telsim_command(options);
}

inline support::Outcome trace(const std::string& spec, const Lines& options = {}) {
  return command("trace", spec, options);
}

inline Lines lines_with(const std::string& text, const std::string& part = "") {
  Lines lines;
  std::istringstream stream{text};
  for (std::string line; std::getline(stream, line);) {
    if (line.find(part) != std::string::npos) {
      lines.push_back(line);
    }
  }
  return lines;
}

/// With one space for each run of them, and without lifelines.
inline std::string words(const std::string& text) {
  std::string result;
  std::istringstream stream{text};
  for (std::string word; stream >> word;) {
    if (word != "│") {
      result += (result.empty() ? "" : " ") + word;
    }
  }
  return result;
}

/// Call 1 has the CP from 0 to 2ms, the RP to 7ms and the CP to 8ms, and ends with 11 to 12ms on the CP.
/// Call 2 comes at 1ms, has the CP from 2 to 4ms, the RP from 7 to 12ms and the CP to 13ms, and ends at 17ms.
inline const std::string two_calls = R"(
name: Two
processors:
  CP: {kind: central, instruction_time: 1ms}
  RP: {kind: regional, servers: 1, delay: 5ms}
traffic:
  calls: {at: [0s, 1ms], send: START}
  direct: {at: [], send: LATER}
blocks:
  X:
    timers: {guard: 1s}
    states:
      idle:
        START: {cp: 2, do: [{rp: JOB, answer: DONE}, {start: guard}], next: busy}
      busy:
        DONE: {cp: 1, do: [{stop: guard}, {send: LATER, after: 3ms}], next: idle}
  Y:
    states:
      ready:
        LATER: {cp: 1, do: [{if: now < 15ms, then: [{outcome: early}], else: [{outcome: late}]}]}
measures:
  after_answer: {from: DONE, to: LATER}
)";

}  // namespace charts
