// Time series, and the parts of CSV and JSON that all studies share.
#pragma once

#include <telsim/output/json_writer.hpp>
#include <telsim/study/runner.hpp>

namespace telsim::detail {

/// ",NAME,NAME.ci95"
std::string csv_heading(const std::string& metric);
/// ",mean,half-width", with nothing for what has no value.
std::string csv_cells(Estimate estimate);

void write_csv(const TimeSeries& series, const Model& model, std::ostream& out);
void write_json(const TimeSeries& series, const Model& model, JsonWriter& json);

}  // namespace telsim::detail
