// The writer of each format. Others use make_chart.
#pragma once

#include <iosfwd>

#include <telsim/charts/row_chart.hpp>

namespace telsim::detail {

std::unique_ptr<RowWriter> make_ladder(std::ostream& out, const ChartOptions& options);
std::unique_ptr<RowWriter> make_svg(std::ostream& out, const ChartOptions& options);
std::unique_ptr<RowWriter> make_mermaid(std::ostream& out, const ChartOptions& options);
std::unique_ptr<RowWriter> make_plantuml(std::ostream& out, const ChartOptions& options);
std::unique_ptr<RowWriter> make_mscgen(std::ostream& out, const ChartOptions& options);
std::unique_ptr<RowWriter> make_z120(std::ostream& out, const ChartOptions& options);

std::unique_ptr<Chart> make_json_lines(std::ostream& out, const ChartOptions& options);
std::unique_ptr<Chart> make_chrome_trace(std::ostream& out, const ChartOptions& options);

}  // namespace telsim::detail
