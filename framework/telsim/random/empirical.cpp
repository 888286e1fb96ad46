#include <telsim/random/empirical.hpp>

#include <algorithm>
#include <cmath>
#include <numeric>

#include <fmt/format.h>

#include <telsim/kernel/error.hpp>

namespace telsim {
namespace {

void sort_observations(std::vector<double>& observations, std::size_t fewest) {
  if (observations.size() < fewest ||
      !std::ranges::all_of(observations, [](double value) { return std::isfinite(value); })) {
    throw UsageError{
        fmt::format("this empirical distribution needs at least {} observations, all finite", fewest)};
  }
  std::ranges::sort(observations);
}

double share(std::size_t part, std::size_t whole) {
  return static_cast<double>(part) / static_cast<double>(whole);
}

}  // namespace

Discrete::Discrete(const std::vector<double>& weights) {
  const double total = std::accumulate(weights.begin(), weights.end(), 0.0);
  if (!(total > 0 && std::isfinite(total)) || std::ranges::min(weights) < 0) {
    throw UsageError{"a discrete distribution needs finite weights of 0 or more, and one above 0"};
  }
  // Rounding may leave a column unpaired; what it lacks then goes to the likeliest alternative.
  const auto likeliest = static_cast<std::size_t>(std::ranges::max_element(weights) - weights.begin());
  std::vector<std::size_t> short_ones;
  std::vector<std::size_t> tall_ones;
  for (const double weight : weights) {
    const double height = weight / total * static_cast<double>(weights.size());
    (height < 1 ? short_ones : tall_ones).push_back(columns_.size());
    columns_.push_back({height, likeliest});
  }
  while (!short_ones.empty() && !tall_ones.empty()) {
    Column& filled = columns_[short_ones.back()];
    short_ones.pop_back();
    filled.alias = tall_ones.back();
    Column& donor = columns_[filled.alias];
    donor.own_share -= 1 - filled.own_share;
    if (donor.own_share < 1) {
      short_ones.push_back(filled.alias);
      tall_ones.pop_back();
    }
  }
}

std::size_t Discrete::operator()(Stream& stream) const {
  const auto index = static_cast<std::size_t>(stream.uniform_int(0, std::ssize(columns_) - 1));
  return stream.uniform01() < columns_[index].own_share ? index : columns_[index].alias;
}

Empirical::Empirical(std::vector<Point> points) : points_{std::move(points)} {
  if (points_.size() < 2 || points_.front().probability != 0 ||
      !(std::fabs(points_.back().probability - 1) < 1e-9)) {
    throw UsageError{"an empirical distribution needs points whose probabilities run from 0 to 1"};
  }
  for (std::size_t i = 1; i < points_.size(); ++i) {
    const double rise = points_[i].value - points_[i - 1].value;
    if (!(rise >= 0 && std::isfinite(rise) && points_[i].probability >= points_[i - 1].probability)) {
      throw UsageError{
          fmt::format("point {} of an empirical distribution, counted from 0, is ({}, {}); values must be "
                      "finite, and neither "
                      "they nor the cumulative probabilities may fall",
                      i, points_[i].value, points_[i].probability)};
    }
  }
  points_.back().probability = std::max(1.0, points_.back().probability);
}

Empirical Empirical::interpolating(std::vector<double> observations) {
  sort_observations(observations, 2);
  std::vector<Point> points;
  for (std::size_t i = 0; i < observations.size(); ++i) {
    points.push_back({observations[i], share(i, observations.size() - 1)});
  }
  return Empirical{std::move(points)};
}

Empirical Empirical::resampling(std::vector<double> observations) {
  sort_observations(observations, 1);
  std::vector<Point> points;
  for (std::size_t i = 0; i < observations.size(); ++i) {
    points.push_back({observations[i], share(i, observations.size())});
    points.push_back({observations[i], share(i + 1, observations.size())});
  }
  return Empirical{std::move(points)};
}

double Empirical::operator()(Stream& stream) const {
  const double drawn = stream.uniform01();
  const auto above = std::ranges::upper_bound(points_, drawn, {}, &Point::probability);
  const Point& below = *std::prev(above);
  return below.value + (above->value - below.value) * (drawn - below.probability) /
                           (above->probability - below.probability);
}

}  // namespace telsim
