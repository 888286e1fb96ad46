#pragma once

#include <algorithm>

#include <telsim/telsim.hpp>

#include <support/catch.hpp>
#include <support/event_log.hpp>

/// Keeps a trace, to be read by kind.
class Recorder final : public support::EventLog {
 public:
  using Lines = std::vector<std::string>;

  /// "MILLISECONDS NAME" for each event of this kind whose name starts with `prefix`.
  Lines of(std::string_view kind, std::string_view prefix = {}) const {
    Lines found;
    for (const Event& event : events()) {
      if (name_of(event.kind) == kind && event.name.starts_with(prefix)) {
        found.push_back(std::to_string(event.time / 1'000'000) + " " + event.name);
      }
    }
    return found;
  }
};

using Lines = Recorder::Lines;

/// The seconds that the CP profile has for a block and signal, or a task and buffer.
inline double cp_seconds(const telsim::RunResult& result, std::string_view block, std::string_view signal) {
  const auto found = std::ranges::find_if(result.cp_by_transition, [&](const telsim::CpUse& use) {
    return use.block == block && use.signal == signal;
  });
  return found != result.cp_by_transition.end() ? found->seconds : 0;
}
