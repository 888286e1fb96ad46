#include "frame.hpp"

#include <unwind.h>

#include <optional>

#include "errors.hpp"

// For the unwinder the stack ends here, so that no exception reaches the frames of a process's creator.
// It looks up the address before a return address, hence the nop.
asm(R"(
  .pushsection .text
  .globl csim_return_landing
  .hidden csim_return_landing
  .type csim_return_landing, @function
  .cfi_startproc
  .cfi_undefined %rip
  nop
csim_return_landing:
  movq %rax, %rdi
  andq $-16, %rsp
  call csim_function_returned@PLT
  .cfi_endproc

  .globl csim_load_registers
  .hidden csim_load_registers
  .type csim_load_registers, @function
csim_load_registers:
  movq %rsi, %rax
  movq 0(%rdi), %rbx
  movq 8(%rdi), %r12
  movq 16(%rdi), %r13
  movq 24(%rdi), %r14
  movq 32(%rdi), %r15
  movq 40(%rdi), %rbp
  movq 48(%rdi), %rcx
  movq 56(%rdi), %rsp
  jmp *%rcx
  .popsection
)");

namespace telsim::csim {

extern "C" void csim_return_landing();
extern "C" [[noreturn]] void csim_load_registers(const Caller* caller, std::intptr_t result);

namespace {

struct Search {
  const void* site;
  bool is_next = false;
  std::optional<Caller> found;
};

_Unwind_Reason_Code look_at_frame(_Unwind_Context* frame, void* data) {
  Search& search = *static_cast<Search*>(data);
  if (!search.is_next) {
    search.is_next = _Unwind_GetIP(frame) == reinterpret_cast<std::uintptr_t>(search.site);
    return _URC_NO_REASON;
  }
  // Address 0 marks the end of the stack.
  if (_Unwind_GetIP(frame) != 0) {
    const auto dwarf_register = [frame](int number) { return _Unwind_GetGR(frame, number); };
    search.found = Caller{{dwarf_register(3), dwarf_register(12), dwarf_register(13), dwarf_register(14),
                           dwarf_register(15), dwarf_register(6), _Unwind_GetIP(frame)},
                          reinterpret_cast<void*>(_Unwind_GetCFA(frame))};
  }
  return _URC_END_OF_STACK;
}

Caller unwind_past(const void* site) {
  Search search{site};
  _Unwind_Backtrace(look_at_frame, &search);
  if (!search.found) {
    fail("create cannot find its function's caller; compile the model with -fasynchronous-unwind-tables");
  }
  return *search.found;
}

/// The macro makes the function save every register. Compilers push them first, unless they realign the
/// stack.
[[gnu::no_sanitize_address]] Caller read_usual_layout(void* frame_pointer) {
  // Above the frame pointer lie the caller's, and the return address.
  std::uintptr_t* const frame_end = static_cast<std::uintptr_t*>(frame_pointer) + 2;
  Caller caller{{}, frame_end};
  const std::uintptr_t* word = frame_end - caller.saved.size();
  for (std::uintptr_t& saved : caller.saved) {
    saved = *word++;
  }
  return caller;
}

std::uintptr_t& return_address(void* frame_end) {
  return static_cast<std::uintptr_t*>(frame_end)[-1];
}

}  // namespace

Caller CallerFinder::find(const void* site, void* frame_pointer) {
  const auto [layout, is_new] = has_usual_layout_.try_emplace(site);
  if (is_new) {
    layout->second = unwind_past(site) == read_usual_layout(frame_pointer);
  }
  return layout->second ? read_usual_layout(frame_pointer) : unwind_past(site);
}

void return_to(const Caller& caller, std::intptr_t result) {
  csim_load_registers(&caller, result);
}

void divert_return(void* frame_end) {
  return_address(frame_end) = reinterpret_cast<std::uintptr_t>(&csim_return_landing);
}

void restore_return(const Caller& caller) {
  return_address(caller.stack_pointer) = caller.saved.back();
}

}  // namespace telsim::csim
