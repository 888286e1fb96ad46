// One run of a spec, told call by call.
#pragma once

#include <sstream>
#include <string>
#include <vector>

#include <support/traced_run.hpp>

using support::Kind;

class Story final : public telsim::Observer {
 public:
  struct Event {
    Kind kind;
    telsim::Nanoseconds time;
    std::uint64_t call;
    std::string name;
    std::string to;
    bool is_arrival;
  };

  explicit Story(const std::string& text, const std::vector<std::string>& settings = {},
                 const support::Files& files = {})
      : summary_{support::load_with(folder_, text, files, settings)} {
    summary_.add(telsim::detail::run_replication(summary_.spec(), 0, {.observer = this}));
  }

  double operator[](std::string_view metric) const { return summary_.metric(metric).mean; }
  const telsim::detail::Summary& summary() const { return summary_; }
  const std::vector<Event>& events() const { return events_; }

  /// "CALL@SECONDS ..." for the arrivals of a signal.
  std::string calls(std::string_view signal) const {
    return told([&](const Event& event) {
      return event.is_arrival && event.name == signal ? std::to_string(event.call) : "";
    });
  }

  /// "BLOCK@SECONDS ..." for the same.
  std::string receivers(std::string_view signal) const {
    return told([&](const Event& event) { return event.is_arrival && event.name == signal ? event.to : ""; });
  }

  /// "CALL:NAME@SECONDS ..." for the events of one kind.
  std::string all(Kind kind) const {
    return told([&](const Event& event) {
      return event.kind == kind ? std::to_string(event.call) + ":" + event.name : "";
    });
  }

  /// "CALL:OUTCOME@SECONDS ..."
  std::string ends() const { return all(Kind::call_end); }

  void observe(const telsim::TraceEvent& event) override {
    events_.push_back({event.kind, event.time, event.call, std::string{event.name}, std::string{event.to},
                       event.is_arrival()});
  }

 private:
  template <class Label>
  std::string told(const Label& label_of) const {
    std::ostringstream text;
    text.precision(12);
    const char* separator = "";
    for (const Event& event : events_) {
      if (const std::string label = label_of(event); !label.empty()) {
        text << separator << label << '@' << static_cast<double>(event.time) / 1e9;
        separator = " ";
      }
    }
    return text.str();
  }

  support::TempFolder folder_;  // Call records are read during the run.
  telsim::detail::Summary summary_;
  std::vector<Event> events_;
};

/// A call at a time, such as "2s", with values for its variables, such as "hold: 5s", and its first signal.
struct Caller {
  std::string at;
  std::string set{};
  std::string signal = "GO";
};

/// The section `traffic`, with a source for each call. Listed in order of time, the calls count from 1.
inline std::string traffic_of(const std::vector<Caller>& callers) {
  std::string text = "traffic:\n";
  for (std::size_t i = 0; i < callers.size(); ++i) {
    text += "  c" + std::to_string(i) + ": {at: [" + callers[i].at + "], send: " + callers[i].signal +
            ", set: {" + callers[i].set + "}}\n";
  }
  return text;
}

/// One call at time 0, which runs these actions.
inline std::string call_doing(const std::string& actions) {
  return traffic_of({{"0s"}}) + "blocks: {X: {states: {idle: {GO: {do: [" + actions +
         ", {outcome: done}]}}}}}\n";
}

/// Ten replications, for support::check_agrees.
inline telsim::detail::Summary ten_runs_of(const std::string& text,
                                           const std::vector<std::string>& settings = {}) {
  return support::simulate(telsim::parse_spec(text, settings), 10);
}
