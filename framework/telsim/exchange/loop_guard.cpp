#include <telsim/exchange/runtime.hpp>

#include <fmt/format.h>

namespace telsim::detail {

[[gnu::noinline]] void LoopGuard::check(const Message& message) {
  const Block& block = *message.unit->block;
  const int state = message.instance->state;
  Place place = block.state_places[state];
  if (message.unit->native == nullptr) {
    const int column =
        message.signal != none ? message.unit->columns[message.signal] : block.continuous_column();
    const int rule = block.first_rule(state, column);
    place = rule != none ? message.unit->node->design.sites[block.rules[rule].site] : place;
  }
  const auto stop = [&](std::string_view what) {
    runtime_.fail(
        place, message.call,
        fmt::format("block {}, state {}, signal {}",
                    runtime_.tracer.name_of(*message.unit, individual_of(message)), block.states[state],
                    runtime_.tracer.event_for(TraceEvent::Kind::signal, message).name),
        what);
  };
  if (steps_left_ < 0) {
    stop(
        "time never advances: signals go round in a loop that takes no time; give a step in it a `cp` cost "
        "or an `after` delay, or a way out");
  }
  if (runs_until_idle && ++steps_without_calls_ > max_steps_without_calls + allowed_ - steps_per_instant) {
    stop(
        "this block goes on with no calls left to come, so the run would never end; give `run` a `duration`");
  }
}

}  // namespace telsim::detail
