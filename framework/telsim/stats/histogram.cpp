#include <telsim/stats/histogram.hpp>

#include <algorithm>
#include <cmath>
#include <limits>

#include <fmt/format.h>

#include <telsim/kernel/error.hpp>

namespace telsim {
namespace {

constexpr std::size_t max_buckets = 10'000'000;
constexpr double infinity = std::numeric_limits<double>::infinity();

/// The least of 1, 2 and 5 times a power of ten that is above `width`.
double round_width_above(double width) {
  const double decade = std::pow(10, std::floor(std::log10(width)));
  for (const double step : {1, 2, 5, 10}) {
    if (step * decade > width) {
      return step * decade;
    }
  }
  return 20 * decade;
}

}  // namespace

Histogram::Histogram(std::size_t buckets, double low, double high) : size_{buckets} {
  if (buckets == 0 || buckets > max_buckets || !(low < high) || !std::isfinite(high - low)) {
    throw UsageError{
        fmt::format("a histogram cannot have {} buckets from {} to {}; give 1 to {} buckets, then the lower "
                    "end, then the upper",
                    buckets, low, high, max_buckets)};
  }
  set_range(low, high);
}

Histogram Histogram::self_ranging(std::size_t buckets, std::size_t training) {
  if (buckets < 2 || training == 0) {
    throw UsageError{"a self-ranging histogram needs at least 2 buckets, and at least 1 value to train on"};
  }
  Histogram made{buckets, 0, 1};
  made.training_ = training;
  made.clear();
  return made;
}

void Histogram::set_range(double low, double high) {
  const auto count = static_cast<double>(size_);
  buckets_.assign(1, {-infinity, low});
  for (std::size_t i = 1; i <= size_; ++i) {
    buckets_.push_back(
        {buckets_.back().high, i == size_ ? high : low + (high - low) * static_cast<double>(i) / count});
  }
  buckets_.push_back({high, infinity});
  buckets_per_unit_ = count / (high - low);
}

void Histogram::add(double value, double weight) {
  if (!std::isfinite(value)) {
    throw UsageError{fmt::format("a histogram cannot take {}; give it finite values", value)};
  }
  if (buckets_.empty()) {
    samples_.push_back({value, weight});
    if (samples_.size() == training_) {
      end_training();
    }
    return;
  }
  const double place = (value - buckets_.front().high) * buckets_per_unit_ + 1;
  auto index = static_cast<std::size_t>(std::clamp(place, 0.0, static_cast<double>(size_ + 1)));
  // Rounding must not put a value on the wrong side of a limit as it is printed.
  while (value < buckets_[index].low) {
    --index;
  }
  while (value >= buckets_[index].high) {
    ++index;
  }
  buckets_[index].weight += weight;
  ++buckets_[index].count;
}

void Histogram::end_training() {
  double least = samples_.empty() ? 0 : samples_.front().value;
  double most = least;
  bool are_whole = true;
  for (const Sample& sample : samples_) {
    least = std::min(least, sample.value);
    most = std::max(most, sample.value);
    are_whole = are_whole && sample.value == std::floor(sample.value);
  }
  // One bucket is kept in hand, for rounding the lower end down.
  const double needed = (most - least) / static_cast<double>(size_ - 1);
  const double finest = std::max(are_whole ? 0.5 : 1e-300, std::fabs(most) * (needed == 0 ? 1e-2 : 1e-12));
  const double width = round_width_above(std::max(needed, finest));
  const double low = std::min(least, std::floor(least / width) * width);
  set_range(low, low + width * static_cast<double>(size_));
  for (const Sample& sample : samples_) {
    add(sample.value, sample.weight);
  }
  samples_ = {};
}

std::vector<Histogram::Bucket> Histogram::buckets() const {
  if (!buckets_.empty()) {
    return buckets_;
  }
  Histogram trained = *this;
  trained.end_training();
  return trained.buckets_;
}

void Histogram::clear() {
  samples_.clear();
  if (training_ != 0) {
    buckets_.clear();
  }
  for (Bucket& bucket : buckets_) {
    bucket = {bucket.low, bucket.high};
  }
}

}  // namespace telsim
