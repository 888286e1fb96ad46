#include <telsim/stats/batch_means.hpp>

#include <bit>

namespace telsim::detail {
namespace {

constexpr std::size_t min_parts = 400;
constexpr double max_correlation = 0.4;

double neighbour_correlation(const std::vector<double>& values) {
  Tally all;
  for (const double value : values) {
    all.record(value);
  }
  double products = 0;
  for (std::size_t i = 1; i < values.size(); ++i) {
    products += (values[i - 1] - all.mean()) * (values[i] - all.mean());
  }
  return all.variance() > 0 ? products / (all.variance() * static_cast<double>(values.size() - 1)) : 0;
}

}  // namespace

bool BatchMeans::add(double value, double weight) {
  if (!(weight > 0)) {
    return false;
  }
  if (additions_++ == 0) {
    // Small enough that a long first stay does not make the parts too few.
    part_size_ = std::max(weight / std::bit_ceil(min_parts), std::numeric_limits<double>::min());
  }
  bool completed = false;
  while (open_weight_ + weight >= part_size_) {
    const double taken = part_size_ - open_weight_;
    parts_.push_back((open_sum_ + value * taken) / part_size_);
    weight = std::max(0.0, weight - taken);
    open_sum_ = open_weight_ = 0;
    completed = true;
    if (parts_.size() == 2 * min_parts) {
      for (std::size_t i = 0; i < min_parts; ++i) {
        parts_[i] = (parts_[2 * i] + parts_[2 * i + 1]) / 2;
      }
      parts_.resize(min_parts);
      part_size_ *= 2;
    }
  }
  open_sum_ += value * weight;
  open_weight_ += weight;
  return completed;
}

ConfidenceInterval BatchMeans::interval(double confidence) const {
  Tally batches;
  if (parts_.size() >= min_parts && additions_ >= min_parts &&
      neighbour_correlation(parts_) < max_correlation) {
    for (std::size_t first = 0; first + parts_per_batch <= parts_.size(); first += parts_per_batch) {
      double sum = 0;
      for (std::size_t i = first; i < first + parts_per_batch; ++i) {
        sum += parts_[i];
      }
      batches.record(sum / parts_per_batch);
    }
  }
  const double size = batches.count() == 0 ? 0 : part_size_ * parts_per_batch;
  return {batches.mean(), half_width(batches, confidence), batches.count(), size};
}

}  // namespace telsim::detail
