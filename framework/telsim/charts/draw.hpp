// Charts in each of the formats.
#pragma once

#include <iosfwd>
#include <memory>
#include <vector>

#include <telsim/charts/chart.hpp>
#include <telsim/exchange/spec.hpp>

namespace telsim::detail {

enum class ChartFormat : std::uint8_t { text, jsonl, svg, mermaid, plantuml, mscgen, z120, chrome };

/// In the order of the enumerators.
std::vector<std::string> chart_format_names();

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
