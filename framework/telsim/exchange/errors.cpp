#include <telsim/exchange/runtime.hpp>

#include <fmt/format.h>

namespace telsim::detail {

void Runtime::fail(Place place, const Call* call, std::string_view who, std::string_view what) const {
  const std::string which = call != nullptr && call->id != 0 ? fmt::format("call {}", call->id) : "no call";
  throw RunError{show_at(model.files, place, fmt::format("run-time error: {}", what)) +
                 fmt::format("  at time {}, {}{}{}",
                             format_value(static_cast<double>(now()), duration_type, 15), which,
                             who.empty() ? "" : ", ", who)};
}

void Runtime::fail_overloaded(std::int64_t limit, std::string_view what) const {
  std::string longest;
  std::int64_t most = 0;
  const auto consider = [&](const std::string& name, std::int64_t waiting) {
    if (waiting > most) {
      most = waiting;
      longest = fmt::format(" The longest queue is at {}, with {} waiting.", name, waiting);
    }
  };
  visit_queues(consider);
  if (const auto due = static_cast<std::int64_t>(simulation().pending_events()); due > most) {
    longest += fmt::format(" {} delayed signals, timers and arrivals are waiting for their time.", due);
  }
  throw OverloadError{fmt::format(
      "{}: run-time error: at time {}, more than {} {} under way, so the run stops before memory runs out.{} "
      "If the model is overloaded, lower the load or give the queue a capacity; if this many are meant, "
      "raise `run.max_calls`.",
      model.files.front().path, format_value(static_cast<double>(now()), duration_type), limit, what,
      longest)};
}

}  // namespace telsim::detail
