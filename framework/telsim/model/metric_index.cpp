#include <telsim/model/metric_index.hpp>

#include <bit>

namespace telsim::detail {

MetricIndex::MetricIndex(std::span<const Metric> metrics)
    : metrics_{metrics}, slots_(std::bit_ceil(2 * metrics.size() + 1)) {
  // With the hashing done first, the processor can overlap the cache misses of the insertions.
  std::vector<std::uint32_t> hashes;
  hashes.reserve(metrics.size());
  for (const Metric& metric : metrics) {
    hashes.push_back(hash_of(metric.name));
  }
  for (int i = 0; i < std::ssize(metrics); ++i) {
    Slot& slot = slots_[slot_for(metrics[i].name, hashes[i])];
    if (slot.metric == none) {
      slot = {hashes[i], i};
    } else if (duplicate_ == none) {
      duplicate_ = i;
    }
  }
}

std::uint32_t MetricIndex::hash_of(std::string_view name) {
  return static_cast<std::uint32_t>(std::hash<std::string_view>{}(name));
}

std::size_t MetricIndex::slot_for(std::string_view name, std::uint32_t hash) const {
  const std::size_t mask = slots_.size() - 1;
  std::size_t at = hash & mask;
  while (slots_[at].metric != none && (slots_[at].hash != hash || metrics_[slots_[at].metric].name != name)) {
    at = (at + 1) & mask;
  }
  return at;
}

}  // namespace telsim::detail
