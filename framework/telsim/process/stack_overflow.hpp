#pragma once

namespace telsim::detail {

/// Makes a fault in the guard of the current process's stack print which process it was. Every fault
/// then goes on to the handler that was there before. Call it on each thread that runs processes.
void watch_for_stack_overflow();

}  // namespace telsim::detail
