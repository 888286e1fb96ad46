#include <telsim/kernel/large_pages.hpp>

#include <sys/mman.h>

#include <cstdint>
#include <new>

#include <telsim/kernel/prefetch.hpp>

namespace telsim::detail {
namespace {

constexpr std::align_val_t line_aligned{cache_line};

std::size_t in_whole_pages(std::size_t bytes) {
  return (bytes + large_page - 1) / large_page * large_page;
}

}  // namespace

void* allocate_pages(std::size_t bytes) {
  if (bytes < large_page) {
    return ::operator new(bytes, line_aligned);
  }
  // One page more than is needed, so that an aligned part can be cut out of it.
  const std::size_t size = in_whole_pages(bytes);
  void* mapping =
      mmap(nullptr, size + large_page, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (mapping == MAP_FAILED) {
    throw std::bad_alloc{};
  }
  const std::size_t before = -reinterpret_cast<std::uintptr_t>(mapping) % large_page;
  std::byte* start = static_cast<std::byte*>(mapping) + before;
  if (before != 0) {
    munmap(mapping, before);
  }
  munmap(start + size, large_page - before);
  madvise(start, size, MADV_HUGEPAGE);
  return start;
}

void free_pages(void* memory, std::size_t bytes) {
  if (bytes < large_page) {
    ::operator delete(memory, line_aligned);
  } else {
    munmap(memory, in_whole_pages(bytes));
  }
}

}  // namespace telsim::detail
