#pragma once

#include <map>
#include <set>

#include <telsim/exchange/part.hpp>

namespace telsim::detail {

/// Tells the observer what happens, and keeps the names in which it is told.
class Tracer : RuntimePart {
 public:
  Tracer(Runtime& runtime, Observer* observer) : RuntimePart{runtime}, observer_{observer} {}

  /// Nothing may be traced unless it is.
  bool is_on() const { return is_traced_; }
  void trace(TraceEvent event) const;
  /// Something that happens within a block.
  void trace_in(const Unit& unit, int individual, const Call* call, TraceEvent event) const;
  void trace_message(TraceEvent::Kind kind, const Message& message, std::string_view detail = {},
                     Nanoseconds duration = 0) const;
  /// A message as the job of its block's processor.
  void trace_job(TraceEvent::Kind kind, const Message& message, Nanoseconds duration) const;
  void trace_state(const Step& step, std::string_view left, std::string_view entered) const;
  TraceEvent event_for(TraceEvent::Kind kind, const Message& message) const;

  int add_party(std::string name);
  /// Individuals are numbered after all other parties, and named only when they take part. Returns the first.
  int add_individuals(const Unit& unit);
  std::string_view name_of_party(int party) const;
  /// "LINE[17]"
  std::string_view name_of(const Unit& unit, int individual) const {
    return name_of_party(unit.first_party + individual);
  }
  /// "class: video", for those of `values` that are named ones.
  template <class Declarations>
  std::string_view named_values(const Declarations& declared, const double* values) const {
    std::string text;
    for (std::size_t i = 0; i < declared.size(); ++i) {
      if (declared[i].type.enumeration() != nullptr) {
        text +=
            (text.empty() ? "" : ", ") + declared[i].name + ": " + format_value(values[i], declared[i].type);
      }
    }
    return text.empty() ? std::string_view{} : std::string_view{keep(text)};
  }
  std::string_view signal_name(int signal) const;
  std::uint32_t next_serial() { return is_traced_ ? ++last_serial_ : 0; }
  /// A copy that lives as long as the events that point to it.
  const std::string& keep(const std::string& text) const { return *texts_.insert(text).first; }

  std::vector<std::string> party_names;

 private:
  Observer* observer_;
  std::uint32_t last_serial_ = 0;
  mutable std::set<std::string> texts_;
  std::map<int, const Unit*> arrays_;  // By the party after its last individual.
};

}  // namespace telsim::detail
