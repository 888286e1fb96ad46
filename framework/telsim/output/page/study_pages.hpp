// The pages of --html: one file each, which needs no network. `command` is the one that reproduces it.
#pragma once

#include <telsim/output/page/variant.hpp>
#include <telsim/output/study_report.hpp>

namespace telsim::detail {

/// The rows of a sweep, and the point among them that is shown in detail.
struct LoadCurves {
  /// The detail is of the last point that meets the requirements, or else of the first that ran.
  void add(const SweepRow& row, const Trial* trial);

  const Sweep& sweep;
  bool is_chosen = false;  ///< The sweep's columns are those of --metric.
  std::vector<SweepRow> rows;
  std::optional<Trial> detail;
  std::string detail_label;
  std::vector<std::string> key_metrics;
};

void write_run_page(const Variant& subject, const std::string& command, std::ostream& out);
/// `subjects` is empty if no point ran.
void write_sweep_page(const LoadCurves& curves, const std::vector<Variant>& subjects, const Model& base,
                      const std::string& command, std::ostream& out);
void write_compare_page(const Comparison& comparison, const std::vector<Variant>& subjects,
                        const std::string& command, std::ostream& out);
void write_capacity_page(const Capacity& capacity, const LoadCurves& curves,
                         const std::vector<Variant>& subjects, const std::string& command, std::ostream& out);

}  // namespace telsim::detail
