#include <cstdlib>
#include <new>

#include "harness.hpp"

// A sanitizer has its own operator new.
#ifndef TELSIM_SANITIZED

namespace {

std::size_t& allocated_bytes() {
  static std::size_t bytes = 0;
  return bytes;
}

}  // namespace

void* operator new(std::size_t size) {
  allocated_bytes() += size;
  if (void* memory = std::malloc(size)) {
    return memory;
  }
  throw std::bad_alloc{};
}

void* operator new(std::size_t size, std::align_val_t alignment) {
  allocated_bytes() += size;
  void* memory = nullptr;
  if (posix_memalign(&memory, static_cast<std::size_t>(alignment), size) != 0) {
    throw std::bad_alloc{};
  }
  return memory;
}

void operator delete(void* memory, std::align_val_t /*alignment*/) noexcept {
  std::free(memory);
}

void operator delete(void* memory) noexcept {
  std::free(memory);
}

void operator delete(void* memory, std::size_t /*size*/) noexcept {
  std::free(memory);
}

TEST_CASE("a run allocates nothing per signal, and so needs no more memory for being longer", "[long]") {
  telsim::Simulation sim;
  const telsim::Exchange exchange{sim, telsim::load_spec("specs/axe/local_exchange.yaml")};
  const std::size_t at_start = allocated_bytes();
  sim.run_until(1800);
  const std::size_t first = allocated_bytes() - at_start;
  sim.run_until(18000);
  const std::size_t later = allocated_bytes() - at_start - first;
  CHECK(exchange.metric("signals.count") > 4e7);
  CHECK(first > 100000);
  // A new peak of calls may still add a slab. One byte a signal would be 40 MB.
  CHECK(later < first / 4);
}

#endif
