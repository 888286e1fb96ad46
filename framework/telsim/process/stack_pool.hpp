#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace telsim::detail {

struct Stack {
  std::byte* bottom = nullptr;  ///< The lowest usable address; the guard lies below it.
  std::size_t size = 0;
};

/// Hands out guarded stacks of one size from large mappings, which it keeps until it is destroyed.
/// Only the pages that a process touches take memory.
class StackPool {
 public:
  static constexpr std::size_t guard_size = 64 * 1024;

  explicit StackPool(std::size_t stack_size);
  StackPool(const StackPool&) = delete;
  StackPool& operator=(const StackPool&) = delete;
  ~StackPool();

  Stack take();
  /// Gives the system back the pages of `stack` that lie wholly below `lowest_in_use`.
  static void trim(const Stack& stack, const void* lowest_in_use);

 private:
  struct Mapping {
    std::byte* start;
    std::size_t size;
  };

  void guard(std::byte* start);

  std::size_t page_;
  std::size_t stack_size_;
  std::size_t stride_;
  std::vector<Mapping> mappings_;
  std::vector<std::uintptr_t> valgrind_ids_;
  std::byte* next_ = nullptr;
  std::byte* end_ = nullptr;
  std::size_t taken_ = 0;
  bool has_light_guards_ = true;
};

}  // namespace telsim::detail
