#pragma once

#include <cstdint>
#include <span>
#include <string_view>

#include <telsim/model/metric.hpp>

namespace telsim::detail {

/// Finds metrics by name. A large network has a million of them, so this is one flat table, which copies
/// no name. The metrics must outlive it.
class MetricIndex {
 public:
  explicit MetricIndex(std::span<const Metric> metrics);

  /// The metric's place, or `none`.
  int find(std::string_view name) const { return slots_[slot_for(name, hash_of(name))].metric; }
  /// The first metric whose name an earlier one has, or `none`.
  int duplicate() const { return duplicate_; }

 private:
  struct Slot {
    std::uint32_t hash = 0;
    int metric = none;
  };

  static std::uint32_t hash_of(std::string_view name);
  /// The slot that holds the name, or the empty one in which it belongs.
  std::size_t slot_for(std::string_view name, std::uint32_t hash) const;

  std::span<const Metric> metrics_;
  std::vector<Slot> slots_;
  int duplicate_ = none;
};

}  // namespace telsim::detail
