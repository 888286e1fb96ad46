#include <telsim/exchange/trace.hpp>

namespace telsim {

std::string_view name_of(TraceEvent::Kind kind) {
#define TELSIM_NAME(enumerator)      \
  case TraceEvent::Kind::enumerator: \
    return #enumerator;
  // clang-format off
  switch (kind) {
    TELSIM_NAME(signal) TELSIM_NAME(timeout) TELSIM_NAME(rp_answer) TELSIM_NAME(cp_job) TELSIM_NAME(cp_answer)
    TELSIM_NAME(rp_job) TELSIM_NAME(state) TELSIM_NAME(call_start) TELSIM_NAME(call_end) TELSIM_NAME(stall)
    TELSIM_NAME(sent) TELSIM_NAME(timer_start) TELSIM_NAME(timer_stop) TELSIM_NAME(saved) TELSIM_NAME(ignored)
    TELSIM_NAME(unhandled) TELSIM_NAME(dropped) TELSIM_NAME(lost) TELSIM_NAME(interrupted) TELSIM_NAME(resumed)
    TELSIM_NAME(rp_start) TELSIM_NAME(seized) TELSIM_NAME(refused) TELSIM_NAME(queued) TELSIM_NAME(released)
    TELSIM_NAME(outcome) TELSIM_NAME(failed) TELSIM_NAME(recovered) TELSIM_NAME(preempted) TELSIM_NAME(resized)
    TELSIM_NAME(late)
  }
  // clang-format on
#undef TELSIM_NAME
  return {};
}

}  // namespace telsim
