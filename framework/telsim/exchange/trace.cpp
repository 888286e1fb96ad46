#include <telsim/exchange/trace.hpp>

#include <array>

namespace telsim {

std::string_view name_of(TraceEvent::Kind kind) {
  constexpr std::array names{
      "signal",     "timeout",   "rp_answer", "cp_job",   "cp_answer",   "rp_job",     "state",
      "call_start", "call_end",  "stall",     "sent",     "timer_start", "timer_stop", "saved",
      "ignored",    "unhandled", "dropped",   "lost",     "interrupted", "resumed",    "rp_start",
      "seized",     "refused",   "queued",    "released", "outcome",     "failed",     "recovered"};
  static_assert(names.size() == static_cast<std::size_t>(TraceEvent::Kind::recovered) + 1);
  return names[static_cast<std::size_t>(kind)];
}

}  // namespace telsim
