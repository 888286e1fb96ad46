#pragma once

#include <telsim/exchange/runtime.hpp>

namespace telsim::detail {

class CallRecords;

/// The sources of calls.
class Traffic {
 public:
  explicit Traffic(Runtime& runtime);
  ~Traffic();

  /// Schedules every source's first call.
  void begin();
  /// One call from this source, now, whatever its schedule.
  void start_call(int index, bool returns_to_source = false);
  /// A call from a finite population has ended.
  void become_idle(int index);
  /// Whether that source has more calls to come, and has sent none after `since`.
  bool is_silent(std::size_t index, Nanoseconds since) const;

 private:
  struct Source {
    const SourceModel& model;
    const SourceDesign& design;
    Node& node;
    int party;
    std::int64_t calls_left;
    Nanoseconds last_arrival = -1;
    std::int64_t arrivals_at_once = 0;
    double carry = 0;  ///< What rounding the last Poisson gap to nanoseconds left over.
    std::unique_ptr<CallRecords> records;
  };

  void schedule(int index, Nanoseconds time);
  void schedule_next(int index);
  Nanoseconds next_poisson_arrival(Source& source);
  Nanoseconds from_now(const Source& source) const;
  void on_arrival(int index);

  Runtime& runtime_;
  std::vector<Source> sources_;
};

/// Opens the call records of a `file` source, with a wanted column for each call variable.
std::unique_ptr<CallRecords> open_call_records(const Model& model, const SourceDesign& source);

}  // namespace telsim::detail
