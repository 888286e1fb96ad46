// What all sequence charts have in common: a row for each message, with what it led to.
#pragma once

#include <deque>
#include <map>
#include <optional>

#include <telsim/charts/chart.hpp>

namespace telsim::detail {

/// Something that the receiver of a message did: a change of state, a timer, a seizure.
struct ChartNote {
  TraceEvent::Kind kind;
  std::string name;  ///< The state, timer, pool or outcome.
  std::string text;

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

  bool is_message() const { return kind <= Kind::lost; }
  bool is_remark() const { return kind >= Kind::remark; }
  bool is_regional() const { return kind == Kind::rp_job || kind == Kind::rp_answer; }
};

/// The lifelines from left to right, and how times and calls are written.
class ChartLayout {
 public:
  /// From the first rows of a trace: sources, the caller, the blocks, regional processors, the called.
  ChartLayout(const std::deque<ChartRow>& rows, bool is_whole);

  const std::vector<std::string>& lifelines() const { return lifelines_; }
  std::optional<std::size_t> find(const std::string& party) const;
  /// Puts a party that is new to the right of the others. Returns its place.
  std::size_t add(const std::string& party);
  bool is_regional(std::size_t lifeline) const {
    return lifeline >= first_regional_ && lifeline < end_regional_;
  }
  bool is_block(std::size_t lifeline) const { return lifeline >= first_block_ && lifeline < first_regional_; }

  /// In seconds, without the unit.
  std::string time_text(Nanoseconds time) const;
  /// Whether there is more than one.
  bool shows_calls() const { return shows_calls_; }

 private:
  std::vector<std::string> lifelines_;
  std::map<std::string, std::size_t> places_;
  std::size_t first_block_ = 0;
  std::size_t first_regional_ = 0;
  std::size_t end_regional_ = 0;
  bool needs_nanoseconds_ = false;
  bool shows_calls_ = false;
};

/// One format of sequence chart.
class RowWriter {
 public:
  virtual ~RowWriter() = default;

  /// Whether it can take rows after those that `begin` was shown.
  virtual bool streams() const { return true; }
  /// `rows` are the first that will be written. The layout lasts until `end`.
  virtual void begin(ChartLayout& layout, const std::deque<ChartRow>& rows) = 0;
  virtual void write(const ChartRow& row) = 0;
  virtual void end() = 0;
};

/// The rows that are held back, to lay the chart out and to gather each message's notes.
inline constexpr std::size_t rows_held = 5000;

std::unique_ptr<Chart> chart_of_rows(std::unique_ptr<RowWriter> writer, const ChartOptions& options);

/// "1.52ms"
std::string duration_text(Nanoseconds duration);
/// "delay 5ms, waiting 1.2ms, running 300us", without the parts that are 0.
std::string split_text(const ChartRow& row);
/// With a space for each control character, which would break a line or command a terminal.
std::string printable(std::string_view text);

}  // namespace telsim::detail
