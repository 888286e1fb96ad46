#include <telsim/exchange/runtime.hpp>

namespace telsim::detail {

/// Among many calls, one that wakes up has nothing left in the cache. The event list has fetched the calls
/// that wake next. This follows their pointers a step at a time, for all at once so that the misses overlap.
[[gnu::noinline]] void Dispatcher::prefetch_waking_calls() {
  std::array<const Message*, 256> timers;
  std::size_t count = 0;
  prefetched_until_ = Engine::look_ahead<Delivery>(simulation(), [&](const Delivery& delivery) {
    if (delivery.call == nullptr) {
      return;
    }
    prefetch(delivery.call->holdings);
    for (const std::size_t offset : runtime_.layouts.front().timer_offsets) {
      timers[count] = delivery.call->first_leg().timer_at(offset);
      count += timers[count] != nullptr && count + 1 < timers.size() ? 1 : 0;
    }
  });
  for (const Message* timer : std::span{timers}.first(count)) {
    prefetch(timer, sizeof(Message) / cache_line);
  }
  for (const Message* timer : std::span{timers}.first(count)) {
    if (timer->where == Message::Where::delayed) {
      Engine::prefetch_event(simulation(), timer->event);
    }
  }
}

}  // namespace telsim::detail
