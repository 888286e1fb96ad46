// Models with known answers, and the reading of what commands print.
#pragma once

#include <map>

#include "support/catch.hpp"
#include "support/specs.hpp"

namespace study_test {

inline const std::string erlang_spec = R"(
params: {rate: 20/s, size: 30}
pools: {trunks: size}
traffic:
  calls: {rate: rate, send: SEIZE}
blocks:
  TRUNK:
    timers: {clear: exponential(1s)}
    states:
      idle:
        SEIZE:
          do:
            - seize: trunks
              then: [{start: clear}, {next: busy}]
              else: [{outcome: blocked}]
      busy:
        clear: {do: [{release: trunks}, {outcome: completed}], next: idle}
require: [outcome.blocked.share <= 1%]
run: {warmup: 5s, duration: 20s, replications: 4}
)";

/// M/D/1 with jobs of 1 ms, unless `work` is set.
inline const std::string queue_spec = R"(
params: {rate: 500/s, work: 1000}
processors:
  CP: {kind: central, instruction_time: 1us}
  HW: {kind: hardware, delay: 1ms}
traffic:
  jobs: {rate: rate, send: JOB}
blocks:
  B:
    states:
      ready:
        JOB: {cp: work, do: [{outcome: done}]}
run: {warmup: 100ms, duration: 1s, replications: 4}
)";

/// The number after the last of `keys`, each of which is sought after the one before.
inline double json_at(const std::string& json, const std::vector<std::string>& keys) {
  std::size_t at = 0;
  for (const std::string& key : keys) {
    at = json.find('"' + key + "\": ", at);
    REQUIRE(at != std::string::npos);
    at += key.size() + 4;
  }
  return json.compare(at, 4, "null") == 0 ? telsim::no_value : std::stod(json.substr(at, 32));
}

/// For CSV without quoted commas.
struct Csv {
  explicit Csv(const std::string& text) {
    std::istringstream lines{text};
    for (std::string line; std::getline(lines, line);) {
      std::istringstream cells{line + ","};
      auto& row = heading.empty() ? heading : rows.emplace_back();
      for (std::string cell; std::getline(cells, cell, ',');) {
        row.push_back(cell);
      }
    }
  }

  const std::string& cell(std::size_t row, const std::string& column) const {
    return rows.at(row).at(std::find(heading.begin(), heading.end(), column) - heading.begin());
  }
  double number(std::size_t row, const std::string& column) const { return std::stod(cell(row, column)); }

  std::vector<std::string> heading;
  std::vector<std::vector<std::string>> rows;
};

/// A spec in a folder of its own.
struct Desk {
  explicit Desk(const std::string& text) : spec{folder.write("spec.yaml", text)} {}

  /// `words` are a command and its options, between spaces.
  support::Outcome operator()(const std::string& words) const {
    std::istringstream stream{words};
    std::vector<std::string> arguments;
    for (std::string word; stream >> word;) {
      arguments.push_back(word);
    }
    arguments.insert(arguments.begin() + 1, spec);
    return support::telsim_command(arguments);
  }

  support::TempFolder folder;
  std::string spec;
};

}  // namespace study_test
