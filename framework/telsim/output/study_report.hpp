// The results of sweep, compare and capacity as text, CSV and JSON.
#pragma once

#include <telsim/output/run_report.hpp>
#include <telsim/study/capacity.hpp>

namespace telsim::detail {

// sweep_report.cpp

void write_csv_heading(const Sweep& sweep, std::ostream& out);
void write_csv(const SweepRow& row, std::ostream& out);
/// `trial` is null if the point failed.
void write_json(const Sweep& sweep, const SweepRow& row, const Trial* trial, JsonWriter& json);

// compare_report.cpp

struct Comparison {
  const Summary& a;
  const Summary& b;
  std::string a_label;
  std::string b_label;
  std::vector<Difference> differences;
  bool is_chosen = false;  ///< By --metric, so that all are shown, however little they differ.
};

struct DifferenceRow {
  std::vector<std::string> cells;  ///< The metric, A, B, B - A, and the change.
  bool is_significant;
};

/// The key metrics, and then those that differ most clearly.
std::vector<DifferenceRow> difference_rows(const Comparison& comparison);
/// "A meets the requirements, and B does not", or else how many metrics differ.
std::string headline(const Comparison& comparison);
std::string count_differences(const Comparison& comparison);
void write_text(const Comparison& comparison, std::ostream& out, const Palette& palette);
void write_json(const Comparison& comparison, JsonWriter& json);

// capacity_report.cpp

std::string headline(const Capacity& capacity);
/// Pairs of a label and its text: the interval, what binds, and so on.
std::vector<std::pair<std::string, std::string>> findings(const Capacity& capacity);
void write_text(const Capacity& capacity, std::ostream& out, const Palette& palette);
void write_json(const Capacity& capacity, JsonWriter& json);

}  // namespace telsim::detail
