#pragma once

#include <telsim/study/axis.hpp>
#include <telsim/study/runner.hpp>

namespace telsim::detail {

using OpenTrial = std::function<Trial(const Point&)>;

struct SweepRow {
  std::string label;  ///< "rate=10/s, talk=60s"
  std::vector<Value> values;
  std::vector<Estimate> estimates;  ///< One for each column.
  std::uint64_t replications = 0;
  std::vector<std::string> missed;  ///< Requirements.
  bool is_undecided = false;
  std::vector<std::string> warnings;
  std::string error;  ///< If it failed.

  bool is_met() const { return error.empty() && missed.empty(); }
};

/// Every combination of the axes' values; the last axis changes fastest. All points have the same seed, and
/// so common random numbers.
class Sweep {
 public:
  /// Reads every point, so that what is wrong with all of them is thrown before anything runs.
  /// `patterns` choose the columns, as for choose_metrics, and `common` are settings for all points.
  Sweep(std::vector<Axis> axes, OpenTrial open, const std::vector<std::string>& patterns,
        std::vector<std::string> common = {});

  const std::vector<Axis>& axes() const { return axes_; }
  /// The metrics of any of the points.
  const std::vector<std::string>& columns() const { return columns_; }

  /// `take` gets the rows in order, each with its trial unless it failed.
  void run(Runner& runner, const std::function<void(const SweepRow&, const Trial*)>& take) const;

 private:
  std::vector<Value> values_at(std::size_t index) const;
  Point point_at(std::size_t index) const;
  SweepRow row_at(std::size_t index, const Trial* trial) const;

  std::vector<Axis> axes_;
  OpenTrial open_;
  std::vector<std::string> common_;
  std::size_t size_ = 1;
  std::vector<std::string> columns_;
  std::map<std::size_t, std::string> faults_;
};

}  // namespace telsim::detail
