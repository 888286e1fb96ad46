// Distributions that are given by data.
#pragma once

#include <vector>

#include <telsim/random/stream.hpp>

namespace telsim {

/// A choice among alternatives, in constant time (Walker's alias method).
class Discrete {
 public:
  /// The weights need not add up to 1.
  explicit Discrete(const std::vector<double>& weights);

  /// The index of a weight.
  std::size_t operator()(Stream& stream) const;

 private:
  struct Column {
    double own_share;
    std::size_t alias;
  };

  std::vector<Column> columns_;
};

/// A distribution function that runs in straight lines between points. Two points with the same value
/// make a step, which gives that very value a probability.
class Empirical {
 public:
  struct Point {
    double value;
    double probability;  ///< Of at most that value: 0 in the first point and 1 in the last.
  };

  explicit Empirical(std::vector<Point> points);
  /// Spreads equal probability over each gap between neighbouring observations.
  static Empirical interpolating(std::vector<double> observations);
  /// Draws one of the observations themselves.
  static Empirical resampling(std::vector<double> observations);

  double operator()(Stream& stream) const;

 private:
  std::vector<Point> points_;
};

}  // namespace telsim
