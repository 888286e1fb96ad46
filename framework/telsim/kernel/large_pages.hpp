#pragma once

#include <cstddef>

namespace telsim::detail {

inline constexpr std::size_t large_page = std::size_t{2} << 20;

void* allocate_pages(std::size_t bytes);
void free_pages(void* memory, std::size_t bytes);

/// Puts blocks of 2 MiB and more on huge pages, where the system has them. With a million events or
/// calls, most of the time would otherwise go to finding their pages.
template <class Item>
struct LargePageAllocator {
  using value_type = Item;

  LargePageAllocator() = default;
  template <class Other>
  explicit LargePageAllocator(const LargePageAllocator<Other>& /*other*/) {}

  Item* allocate(std::size_t count) { return static_cast<Item*>(allocate_pages(count * sizeof(Item))); }
  void deallocate(Item* items, std::size_t count) { free_pages(items, count * sizeof(Item)); }
  bool operator==(const LargePageAllocator&) const = default;
};

}  // namespace telsim::detail
