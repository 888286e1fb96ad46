#include <telsim/output/series_report.hpp>

#include <telsim/io/escape.hpp>
#include <telsim/model/model.hpp>

namespace telsim::detail {

std::string csv_heading(const std::string& metric) {
  return "," + csv_field(metric) + "," + csv_field(metric + ".ci95");
}

std::string csv_cells(Estimate estimate) {
  const auto cell = [](double value) { return std::isfinite(value) ? "," + json_number(value) : ","; };
  return cell(estimate.mean) + cell(estimate.ci95);
}

void write_csv(const TimeSeries& series, const Model& model, std::ostream& out) {
  out << "time";
  for (const std::size_t metric : series.metrics) {
    out << csv_heading(model.metrics[metric].name);
  }
  for (std::size_t window = 0; window < series.times.size(); ++window) {
    out << '\n' << json_number(series.times[window]);
    for (std::size_t column = 0; column < series.metrics.size(); ++column) {
      out << csv_cells(series.at(window, column));
    }
  }
  out << '\n';
}

void write_json(const TimeSeries& series, const Model& model, JsonWriter& json) {
  json.begin_object().key("every").number(static_cast<double>(series.every) / nanoseconds_per_second);
  json.key("time").begin_array();
  for (const double time : series.times) {
    json.number(time);
  }
  json.end().key("metrics").begin_object();
  for (std::size_t column = 0; column < series.metrics.size(); ++column) {
    json.key(model.metrics[series.metrics[column]].name).begin_object();
    for (const auto& [key, member] : {std::pair{"mean", &Estimate::mean}, {"ci95", &Estimate::ci95}}) {
      json.key(key).begin_array();
      for (std::size_t window = 0; window < series.times.size(); ++window) {
        json.number(series.at(window, column).*member);
      }
      json.end();
    }
    json.end();
  }
  json.end().end();
}

}  // namespace telsim::detail
