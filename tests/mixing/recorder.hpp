#pragma once

#include <algorithm>

#include <telsim/telsim.hpp>

#include <support/catch.hpp>

/// Keeps a trace, to be read by kind.
class Recorder final : public telsim::Observer {
 public:
  using Lines = std::vector<std::string>;

  void observe(const telsim::TraceEvent& event) override {
    lines_.push_back(
        {std::string{name_of(event.kind)}, std::string{event.name}, std::to_string(event.time / 1'000'000)});
  }

  /// "MILLISECONDS NAME" for each event of this kind whose name starts with `prefix`.
  Lines of(std::string_view kind, std::string_view prefix = {}) const {
    Lines found;
    for (const Line& line : lines_) {
      if (line.kind == kind && line.name.starts_with(prefix)) {
        found.push_back(line.milliseconds + " " + line.name);
      }
    }
    return found;
  }

 private:
  struct Line {
    std::string kind;
    std::string name;
    std::string milliseconds;
  };
  std::vector<Line> lines_;
};

using Lines = Recorder::Lines;

/// The seconds that the CP profile has for a block and signal, or a task and buffer.
inline double cp_seconds(const telsim::RunResult& result, std::string_view block, std::string_view signal) {
  const auto found = std::ranges::find_if(result.cp_by_transition, [&](const telsim::CpUse& use) {
    return use.block == block && use.signal == signal;
  });
  return found != result.cp_by_transition.end() ? found->seconds : 0;
}
