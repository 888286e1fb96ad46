// What happened in an exchange, as text that can be worked out by hand.
#pragma once

#include <sstream>
#include <string>
#include <vector>

#include <telsim/exchange/trace.hpp>

namespace support {

using Kind = telsim::TraceEvent::Kind;

class EventLog : public telsim::Observer {
 public:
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

  void observe(const telsim::TraceEvent& event) override {
    events_.push_back({event.kind, event.is_arrival(), event.time, std::string{event.name},
                       std::string{event.from}, std::string{event.to}});
  }

 protected:
  struct Event {
    Kind kind;
    bool is_arrival;
    telsim::Nanoseconds time;
    std::string name;
    std::string from;
    std::string to;
  };

  const std::vector<Event>& events() const { return events_; }

 private:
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

  std::vector<Event> events_;
};

}  // namespace support
