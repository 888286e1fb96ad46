#include <telsim/experiment/steady_state.hpp>

#include <numeric>

#include <fmt/format.h>

namespace telsim::detail {

Truncation mser5(std::span<const double> series) {
  constexpr std::size_t batch = 5;
  const std::size_t batches = series.size() / batch;
  const std::size_t last_cut = batches / 2;
  std::size_t best = 0;
  double least = std::numeric_limits<double>::infinity();
  Tally rest;
  for (std::size_t cut = batches; cut-- > 0;) {
    const auto values = series.subspan(cut * batch, batch);
    rest.record(std::accumulate(values.begin(), values.end(), 0.0) / batch);
    const auto kept = static_cast<double>(rest.count());
    const double error = rest.variance() * (kept - 1) / (kept * kept);
    if (cut <= last_cut && error <= least) {
      least = error;
      best = cut;
    }
  }
  return {best * batch, best < last_cut};
}

namespace {

bool rises(const Tally& steps, double standard_errors) {
  constexpr double min_rise = 10;
  return steps.sum() >= min_rise &&
         steps.mean() > standard_errors * steps.sd() / std::sqrt(static_cast<double>(steps.count()));
}

}  // namespace

void Pilots::add(const std::vector<double>& populations) {
  for (std::size_t i = 0; i < sums_.size(); ++i) {
    sums_[i] += populations.at(i);
  }
}

void Trend::record(double length) {
  if (!std::isnan(length_)) {
    if (all_.count() >= steps * 3 / 4) {
      last_quarter_.record(length - length_);
    }
    all_.record(length - length_);
  }
  length_ = length;
}

std::optional<GrowingQueue> Trend::growth(double duration) const {
  // Both limits are passed less than once in 10,000 runs by a walk without drift. A queue that has filled
  // its buffer has stopped rising, and one that collapses late rises only in the last quarter.
  if (rises(all_, 4) && last_quarter_.mean() > all_.mean() / 4) {
    return GrowingQueue{.rate = all_.sum() / duration, .length = length_};
  }
  if (rises(last_quarter_, 6)) {
    return GrowingQueue{.rate = last_quarter_.sum() / (duration / 4), .length = length_};
  }
  return std::nullopt;
}

void GrowthCount::add(const std::vector<GrowingQueue>& of_one_replication) {
  ++replications_;
  for (const GrowingQueue& queue : of_one_replication) {
    if (const auto [sum, is_new] = sums_.try_emplace(queue.name, queue); !is_new) {
      sum->second.rate += queue.rate;
      sum->second.length += queue.length;
      ++sum->second.replications;
    }
  }
}

std::vector<GrowingQueue> GrowthCount::queues() const {
  std::vector<GrowingQueue> found;
  for (const auto& [name, sum] : sums_) {
    if (sum.replications * 5 >= replications_) {
      const auto count = static_cast<double>(sum.replications);
      found.push_back({name, sum.rate / count, sum.length / count, sum.replications});
    }
  }
  std::ranges::stable_sort(found, std::greater{}, &GrowingQueue::rate);
  return found;
}

std::string growth_warning(const std::vector<GrowingQueue>& fastest_first, std::uint64_t replications,
                           const char* unit) {
  if (fastest_first.empty()) {
    return {};
  }
  const GrowingQueue& worst = fastest_first.front();
  return fmt::format(
      "the queue of {} keeps growing (by {:.3g} {}, to {:.0f}, in {} of {} replications){}, so there is no "
      "steady state, and delays depend on the length of the run; lower the load, or limit the queue",
      worst.name, worst.rate, unit, worst.length, worst.replications, replications,
      fastest_first.size() > 1 ? fmt::format(", like {} more", fastest_first.size() - 1) : "");
}

}  // namespace telsim::detail
