// Traces as sequence charts, and in formats for other programs.
#pragma once

#include <iosfwd>
#include <memory>
#include <string>
#include <vector>

#include <telsim/charts/filter.hpp>
#include <telsim/exchange/spec.hpp>

namespace telsim::detail {

enum class ChartFormat : std::uint8_t { text, jsonl, svg, mermaid, plantuml, mscgen, z120, chrome };

/// In the order of the enumerators.
std::vector<std::string> chart_format_names();

struct ChartOptions {
  std::string title;
  TraceFilter filter;
  /// Shows each step's delay, waiting and running.
  bool splits_time = false;
  /// Of text. A ladder that does not fit becomes a list.
  std::size_t width = 110;
  bool has_colour = false;
};

/// Writes events as they come, in bounded memory. It keeps its own copies of their names.
class Chart : public Observer {
 public:
  /// Writes what is left and closes the chart. `remark` says why the trace ends early, if it does.
  virtual void finish(std::string_view remark) = 0;
  /// After finish: the steps for which a format that must be laid out whole had no room.
  virtual std::uint64_t steps_left_out() const { return 0; }
};

std::unique_ptr<Chart> make_chart(ChartFormat format, std::ostream& out, const ChartOptions& options = {});

/// The lifelines are those that occur. The events' Exchange must still exist. An SVG chart is one <svg>
/// element without ids or style sheets, so any number of them can stand in an HTML page.
std::string draw_chart(const std::vector<TraceEvent>& events, ChartFormat format,
                       const ChartOptions& options = {});

/// The chart of one call from `source` through the idle system. If the call does not end, or meets a
/// run-time error, the chart goes that far and says so.
std::string draw_call(const Spec& spec, std::string_view source, ChartFormat format,
                      const ChartOptions& options = {});

}  // namespace telsim::detail
