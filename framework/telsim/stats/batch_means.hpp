#pragma once

#include <vector>

#include <telsim/stats/interval.hpp>

namespace telsim::detail {

/// An interval from one run of correlated observations, in bounded memory, after Law and Carson.
/// The run is cut into 400 to 800 equal parts. Once neighbouring parts correlate by less than 0.4,
/// batches of ten parts are as good as independent.
class BatchMeans {
 public:
  static constexpr std::size_t parts_per_batch = 10;

  /// Returns whether that completed a part. The weight is 1 for an observation, or else a duration.
  bool add(double value, double weight = 1);
  ConfidenceInterval interval(double confidence = 0.95) const;
  std::uint64_t additions() const { return additions_; }
  /// Whether the last part also completed a batch.
  bool is_at_batch_end() const { return parts_.size() % parts_per_batch == 0; }

 private:
  std::vector<double> parts_;  // The mean of each.
  double part_size_ = 0;
  double open_sum_ = 0;
  double open_weight_ = 0;
  std::uint64_t additions_ = 0;
};

}  // namespace telsim::detail
