#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <new>
#include <vector>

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

  void give_back(void* record) { free_ = new (record) Free{free_}; }

  std::size_t bytes() const { return records_ * size_; }

 private:
  struct Free {
    Free* next;
  };
  static constexpr std::size_t alignment = alignof(double);

  [[gnu::noinline]] void grow() {
    // Slabs start small, since a large network has thousands of pools.
    const std::size_t count = std::clamp<std::size_t>(records_, 4, 4096);
    slabs_.emplace_back(new std::byte[count * size_]);
    for (std::size_t i = count; i-- > 0;) {
      give_back(slabs_.back().get() + i * size_);
    }
    records_ += count;
  }

  std::size_t size_;
  std::size_t records_ = 0;
  Free* free_ = nullptr;
  std::vector<std::unique_ptr<std::byte[]>> slabs_;
};

}  // namespace telsim::detail
