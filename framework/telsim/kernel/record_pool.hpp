#pragma once

#include <algorithm>
#include <cassert>
#include <cstddef>
#include <memory>
#include <new>
#include <vector>

#include <telsim/kernel/large_pages.hpp>

namespace telsim::detail {

/// Memory for records of one size, reused last in, first out. It is returned only with the pool.
class RecordPool {
 public:
  explicit RecordPool(std::size_t record_size)
      : size_{(std::max(record_size, sizeof(Free)) + alignment - 1) / alignment * alignment} {}

  void* take() {
    if (free_ == nullptr) [[unlikely]] {
      grow();
    }
    Free* record = free_;
    free_ = record->next;
    return record;
  }

  void free(void* record) {
    assert(record != nullptr && record != free_);
    free_ = new (record) Free{free_};
  }

  /// The records in use, in no particular order. It takes time in proportion to all the pool's memory.
  template <class Record>
  std::vector<Record*> in_use() const {
    std::vector<const void*> unused;
    for (const Free* record = free_; record != nullptr; record = record->next) {
      unused.push_back(record);
    }
    std::ranges::sort(unused);
    std::vector<Record*> records;
    for (const auto& slab : slabs_) {
      for (std::size_t at = 0; at + size_ <= slab.size(); at += size_) {
        if (void* record = const_cast<std::byte*>(slab.data() + at);
            !std::ranges::binary_search(unused, record)) {
          records.push_back(static_cast<Record*>(record));
        }
      }
    }
    return records;
  }

 private:
  struct Free {
    Free* next;
  };
  static constexpr std::size_t alignment = alignof(double);

  [[gnu::noinline]] void grow() {
    // Slabs start small, since a large network has thousands of pools, and end as huge pages.
    const std::size_t bytes =
        std::max(bytes_ < large_page / 2 ? std::min(bytes_, large_page / 16) : large_page, 4 * size_);
    std::byte* slab = slabs_.emplace_back(bytes).data();
    for (std::size_t i = bytes / size_; i-- > 0;) {
      free(slab + i * size_);
    }
    bytes_ += bytes;
  }

  std::size_t size_;
  std::size_t bytes_ = 0;
  Free* free_ = nullptr;
  std::vector<std::vector<std::byte, LargePageAllocator<std::byte>>> slabs_;
};

}  // namespace telsim::detail
