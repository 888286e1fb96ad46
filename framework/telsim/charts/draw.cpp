#include <telsim/charts/draw.hpp>

#include <sstream>

#include <telsim/charts/formats.hpp>
#include <telsim/charts/runs.hpp>
#include <telsim/exchange/results.hpp>

namespace telsim::detail {

std::vector<std::string> chart_format_names() {
  return {"text", "jsonl", "svg", "mermaid", "plantuml", "mscgen", "z120", "chrome"};
}

std::unique_ptr<Chart> make_chart(ChartFormat format, std::ostream& out, const ChartOptions& options) {
  switch (format) {
    case ChartFormat::jsonl:
      return make_json_lines(out, options);
    case ChartFormat::chrome:
      return make_chrome_trace(out, options);
    case ChartFormat::svg:
      return chart_of_rows(make_svg(out, options), options);
    case ChartFormat::mermaid:
      return chart_of_rows(make_mermaid(out, options), options);
    case ChartFormat::plantuml:
      return chart_of_rows(make_plantuml(out, options), options);
    case ChartFormat::mscgen:
      return chart_of_rows(make_mscgen(out, options), options);
    case ChartFormat::z120:
      return chart_of_rows(make_z120(out, options), options);
    case ChartFormat::text:
      break;
  }
  return chart_of_rows(make_ladder(out, options), options);
}

std::string draw_chart(const std::vector<TraceEvent>& events, ChartFormat format,
                       const ChartOptions& options) {
  std::ostringstream out;
  const std::unique_ptr<Chart> chart = make_chart(format, out, options);
  for (const TraceEvent& event : events) {
    chart->observe(event);
  }
  chart->finish({});
  return out.str();
}

std::string draw_call(const Spec& spec, std::string_view source, ChartFormat format,
                      const ChartOptions& options) {
  std::ostringstream out;
  const std::unique_ptr<Chart> chart = make_chart(format, out, options);
  std::string remark;
  try {
    remark = trace_one_call(spec, source, *chart);
  } catch (const RunError& error) {
    remark = headline_of(error);
  }
  chart->finish(remark);
  return out.str();
}

}  // namespace telsim::detail
