#include <telsim/process/stack_pool.hpp>

#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>

#include <fmt/format.h>

#include <telsim/kernel/error.hpp>
#include <telsim/process/valgrind.hpp>

namespace telsim::detail {
namespace {

// MADV_GUARD_INSTALL, from Linux 6.13. Unlike mprotect it splits no mapping, so a million stacks can have it.
constexpr int install_guard = 102;
// MADV_POPULATE_WRITE, from Linux 5.14. In a virtual machine it costs less than the page fault that it
// spares.
constexpr int populate = 23;

}  // namespace

StackPool::StackPool(std::size_t stack_size) : page_{static_cast<std::size_t>(sysconf(_SC_PAGESIZE))} {
  stack_size_ = (stack_size + page_ - 1) / page_ * page_;
  // An odd number of pages, or the tops of all stacks would compete for a few sets of the TLB.
  stride_ = ((guard_size + stack_size_) / page_ | 1) * page_;
}

StackPool::~StackPool() {
  // The newest first, which is the order in which valgrind searches.
  std::for_each(valgrind_ids_.rbegin(), valgrind_ids_.rend(), valgrind::forget_stack);
  for (const Mapping& mapping : mappings_) {
    munmap(mapping.start, mapping.size);
  }
}

void StackPool::guard(std::byte* start) {
  has_light_guards_ = has_light_guards_ && madvise(start, guard_size, install_guard) == 0;
  if (!has_light_guards_ && mprotect(start, guard_size, PROT_NONE) != 0) {
    throw Error{
        fmt::format("cannot guard the stack of process number {}: this kernel takes two mappings for "
                    "each. Raise the limit (sysctl vm.max_map_count=4000000), or use Linux 6.13 or later",
                    taken_ + 1)};
  }
}

void StackPool::trim(const Stack& stack, const void* lowest_in_use) {
  const auto page = static_cast<std::size_t>(sysconf(_SC_PAGESIZE));
  const auto unused = static_cast<std::size_t>(static_cast<const std::byte*>(lowest_in_use) - stack.bottom);
  madvise(stack.bottom, unused / page * page, MADV_DONTNEED);
}

Stack StackPool::take() {
  if (next_ == end_) {
    const std::size_t size = stride_ * std::clamp<std::size_t>(taken_, 4, 4096);
    void* start = mmap(nullptr, size, PROT_READ | PROT_WRITE,
                       MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE | MAP_STACK, -1, 0);
    if (start == MAP_FAILED) {
      throw Error{
          fmt::format("no room for the stack of process number {}; use fewer processes at once, or a "
                      "stack_size below {} bytes",
                      taken_ + 1, stack_size_)};
    }
    // A huge page would make the untouched parts of its stacks resident.
    madvise(start, size, MADV_NOHUGEPAGE);
    next_ = static_cast<std::byte*>(start);
    end_ = next_ + size;
    mappings_.push_back({next_, size});
  }
  guard(next_);
  madvise(next_ + guard_size + stack_size_ - page_, page_, populate);
  // Tops are staggered, or the hot ends of all stacks would compete for the same cache sets.
  const Stack stack{next_ + guard_size, stack_size_ - taken_ % 32 * 64};
  if (valgrind::is_running()) {
    valgrind_ids_.push_back(valgrind::register_stack(stack.bottom, stack.bottom + stack.size));
  }
  next_ += stride_;
  ++taken_;
  return stack;
}

}  // namespace telsim::detail
