// What all sequence charts have in common: a row for each message, with what it led to.
#pragma once

#include <compare>
#include <optional>
#include <string>
#include <vector>

#include <telsim/exchange/trace.hpp>

namespace telsim::detail {

/// A place in the order of a trace's events.
struct Moment {
  Nanoseconds time = 0;
  std::uint64_t order = 0;  ///< Among the events of that time.

  // NOLINTNEXTLINE(modernize-use-nullptr): the compiler's own code compares with 0
  auto operator<=>(const Moment&) const = default;
};

/// Something that the receiver of a message did: a change of state, a timer, a seizure.
struct ChartNote {
  TraceEvent::Kind kind;
  std::string name;  ///< The state, timer, pool or outcome.
  std::string text;
  Moment moment;

  bool is_state() const { return kind == TraceEvent::Kind::state; }
  bool is_fault() const;
};

struct ChartRow {
  enum class Kind : std::uint8_t {
    signal,
    timeout,
    rp_job,
    rp_answer,
    lost,    ///< A message that never arrives.
    local,   ///< Notes at `to`, with no message arriving. A `name` is of a saved signal that is taken up.
    remark,  ///< On no lifeline: `name` is the text.
    alarm,   ///< A remark on something that went wrong.
  };

  Kind kind = Kind::signal;
  Nanoseconds time = 0;
  std::uint64_t call = 0;
  std::string name;
  std::string from;
  std::string to;
  std::vector<ChartNote> notes;
  bool is_from_source = false;
  std::optional<Nanoseconds> delay;    ///< From being sent until it arrived.
  std::optional<Nanoseconds> waiting;  ///< For a processor or a device; saved; interrupted.
  std::optional<Nanoseconds> running;  ///< Absent if no processor served it.
  std::uint64_t order = 0;             ///< Among the events of its `time`.
  std::optional<Moment> sent;          ///< If the writer shows departures, and the trace has this one.
  std::optional<Moment> started;       ///< When a processor began its job.

  Moment moment() const { return {time, order}; }
  bool is_message() const { return kind <= Kind::lost; }
  bool is_remark() const { return kind >= Kind::remark; }
  bool is_regional() const { return kind == Kind::rp_job || kind == Kind::rp_answer; }
};

/// "1.52ms"
std::string duration_text(Nanoseconds duration);
/// "delay 5ms, waiting 1.2ms, running 300us", without the parts that are 0.
std::string split_text(const ChartRow& row);

}  // namespace telsim::detail
