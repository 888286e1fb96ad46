#include <telsim/stats/qtable.hpp>

#include <fmt/format.h>

namespace telsim {

void QTable::Span::stay(double value, double duration) {
  if (duration > 0) {
    const double earlier = std::exchange(time, time + duration);
    const double offset = value - mean;
    const double share = duration / time;
    mean = earlier > 0 ? mean + offset * share : value;
    squares += offset * offset * earlier * share;
    sum += (value - initial) * duration;
  }
}

void QTable::Span::move(double from, double to) {
  (to > from ? entries : exits) += std::fabs(to - from);
  min = std::min(min, to);
  max = std::max(max, to);
}

QTable::QTable(Simulation& simulation, std::string name, double initial)
    : Series{simulation, std::move(name)}, value_{initial}, changed_at_{simulation.now()}, past_{initial} {
  if (!std::isfinite(initial)) {
    reject_value(initial);
  }
}

void QTable::note_exit() {
  if (value_ < 1) {
    throw UsageError{fmt::format("at time {}: '{}' has an exit while it stands at {}; note the entry first",
                                 simulation().now(), name(), value_)};
  }
  note_value(value_ - 1);
}

void QTable::note_value(double value) {
  if (!std::isfinite(value)) [[unlikely]] {
    reject_value(value);
  }
  if (value == value_) {
    return;
  }
  const double duration = simulation().now() - changed_at_;
  const double left = std::exchange(value_, value);
  changed_at_ = simulation().now();
  past_.stay(left, duration);
  past_.move(left, value);
  if (has_options()) {
    feed_options(left, duration);
  }
}

QTable::Span QTable::span() const {
  Span all = past_;
  if (const auto* recent = window(); recent != nullptr && !recent->empty()) {
    all = Span{recent->front().value};
    for (std::size_t i = 0; i < recent->size(); ++i) {
      const Sample& stay = (*recent)[i];
      all.stay(stay.value, stay.weight);
      all.move(stay.value, i + 1 < recent->size() ? (*recent)[i + 1].value : value_);
    }
  }
  all.stay(value_, simulation().now() - changed_at_);
  return all;
}

double QTable::area() const {
  const Span all = span();
  return all.sum + all.initial * all.time;
}

double QTable::variance() const {
  const Span all = span();
  return detail::ratio(all.squares, all.time);
}

std::vector<Histogram::Bucket> QTable::histogram() const {
  Histogram all = histogram_so_far();
  if (simulation().now() > changed_at_) {
    all.add(value_, simulation().now() - changed_at_);
  }
  return all.buckets();
}

void QTable::reset() {
  changed_at_ = simulation().now();
  past_ = Span{value_};
  reset_options();
}

}  // namespace telsim
