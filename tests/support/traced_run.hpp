// One run of a spec, with everything that happened in it as text that can be worked out by hand.
#pragma once

#include <algorithm>
#include <cmath>
#include <map>

#include <support/catch.hpp>
#include <support/specs.hpp>

namespace support {

using Files = std::map<std::string, std::string>;
using Kind = telsim::TraceEvent::Kind;

/// A spec that stands in a folder with the files that it names.
inline telsim::Spec load_with(const TempFolder& folder, const std::string& text, const Files& files,
                              const std::vector<std::string>& settings = {}) {
  for (const auto& [name, content] : files) {
    folder.write(name, content);
  }
  return telsim::load_spec(folder.write("main.yaml", text), settings);
}

class TracedRun final : telsim::Observer {
 public:
  explicit TracedRun(const std::string& text, const Files& files = {},
                     const std::vector<std::string>& settings = {})
      : TracedRun{load_with(TempFolder{}, text, files, settings)} {}

  explicit TracedRun(const telsim::Spec& spec) : summary_{spec} {
    summary_.add(telsim::run_replication(spec, 0, {.observer = this}));
  }

  double operator[](std::string_view metric) const { return summary_.metric(metric).mean; }

  /// "NAME@TIME ..." for the events of one kind, with times in milliseconds.
  std::string log(Kind kind) const {
    return listed([&](const Event& event) { return event.kind == kind; });
  }

  /// The same for the messages that reach a block.
  std::string arrivals(std::string_view block) const {
    return listed([&](const Event& event) { return event.is_arrival && event.to == block; });
  }

  /// When the signals of one name are sent, in seconds.
  std::vector<double> times_sent(std::string_view signal) const {
    std::vector<double> times;
    for (const Event& event : events_) {
      if (event.kind == Kind::sent && event.name == signal) {
        times.push_back(static_cast<double>(event.time) / 1e9);
      }
    }
    return times;
  }

  /// "FROM -> TO NAME" for each message that reaches a block.
  std::vector<std::string> sequence() const {
    std::vector<std::string> steps;
    for (const Event& event : events_) {
      if (event.is_arrival) {
        steps.push_back(event.from + " -> " + event.to + " " + event.name);
      }
    }
    return steps;
  }

 private:
  struct Event {
    Kind kind;
    bool is_arrival;
    telsim::Nanoseconds time;
    std::string name;
    std::string from;
    std::string to;
  };

  void observe(const telsim::TraceEvent& event) override {
    events_.push_back({event.kind, event.is_arrival(), event.time, std::string{event.name},
                       std::string{event.from}, std::string{event.to}});
  }

  template <class Filter>
  std::string listed(const Filter& is_wanted) const {
    std::ostringstream text;
    text.precision(15);
    const char* separator = "";
    for (const Event& event : events_) {
      if (is_wanted(event)) {
        text << separator << event.name << '@' << static_cast<double>(event.time) / 1e6;
        separator = " ";
      }
    }
    return text.str();
  }

  telsim::Summary summary_;
  std::vector<Event> events_;
};

/// The exact value lies within twice the 95% interval, and that interval is narrow enough to mean something.
inline void check_agrees(const telsim::Summary& summary, const std::string& metric, double exact,
                         double widest = 0.03) {
  const telsim::Estimate estimate = summary.metric(metric);
  INFO(metric << " is " << estimate.mean << " +- " << estimate.ci95 << ", and should be " << exact);
  CHECK(std::abs(estimate.mean - exact) <= 2 * estimate.ci95);
  CHECK(estimate.ci95 <= widest * exact);
}

}  // namespace support
