// The two things that create() does to the function that says it. This is all that depends on x86-64.
#pragma once

#include <array>
#include <cstdint>
#include <unordered_map>

namespace telsim::csim {

/// The registers with which a function's caller goes on.
struct Caller {
  /// In the order in which they lie on the stack: rbx, r12 to r15, rbp, and the return address.
  std::array<std::uintptr_t, 7> saved;
  void* stack_pointer;  ///< Which is where the function's frame ends.

  bool operator==(const Caller&) const = default;
};

class CallerFinder {
 public:
  /// For the running function that has called us from `site`.
  Caller find(const void* site, void* frame_pointer);

 private:
  /// Whether the function at a site keeps the registers next to its frame pointer, which spares the slow
  /// unwinder.
  std::unordered_map<const void*, bool> has_usual_layout_;
};

/// Goes on in `caller` as if the function had returned `result`. No destructor of the function runs.
[[noreturn]] void return_to(const Caller& caller, std::intptr_t result);

/// Makes the function go to csim_function_returned, and not to its caller, when it returns.
void divert_return(void* frame_end);
void restore_return(const Caller& caller);

/// `used`, since the optimiser does not see the call from assembly.
extern "C" [[noreturn, gnu::used]] void csim_function_returned(std::intptr_t result);

}  // namespace telsim::csim
