#include <telsim/output/study_report.hpp>

#include <telsim/io/escape.hpp>
#include <telsim/output/series_report.hpp>

namespace telsim::detail {

void write_csv_heading(const Sweep& sweep, std::ostream& out) {
  for (const Axis& axis : sweep.axes()) {
    out << (&axis == sweep.axes().data() ? "" : ",") << csv_field(axis.name);
  }
  for (const std::string& column : sweep.columns()) {
    out << csv_heading(column);
  }
  out << ",replications,met,error\n";
}

void write_csv(const SweepRow& row, std::ostream& out) {
  for (const Value& value : row.values) {
    out << (&value == row.values.data() ? "" : ",")
        << (std::isnan(value.number) ? csv_field(value.text) : json_number(value.number));
  }
  for (const Estimate estimate : row.estimates) {
    out << csv_cells(estimate);
  }
  out << ',' << row.replications << (row.is_met() ? ",true," : ",false,")
      << csv_field(row.error.substr(0, row.error.find('\n'))) << '\n';
}

void write_json(const Sweep& sweep, const SweepRow& row, const Trial* trial, JsonWriter& json) {
  json.begin_object().key("vary").begin_object();
  for (std::size_t i = 0; i < row.values.size(); ++i) {
    json.key(sweep.axes()[i].name);
    if (const Value& value = row.values[i]; value.text == "true" || value.text == "false") {
      json.boolean(value.text == "true");
    } else if (std::isnan(value.number)) {
      json.text(value.text);
    } else {
      json.number(value.number);
    }
  }
  json.end();
  if (trial != nullptr) {
    write_members(trial->summary, json, &sweep.columns());
  } else {
    json.key("met").boolean(false).key("error").text(row.error);
  }
  json.end();
}

}  // namespace telsim::detail
