// The actions on pools, and on the size of a processor.
#include <telsim/exchange/step.hpp>

#include <fmt/format.h>

namespace telsim::detail {
namespace {

std::int64_t whole_count(double value, double low, double high, const char* key) {
  // 110% of 30 is meant to be 33, though it is a hair more in binary.
  const double whole = std::round(value);
  if (!(whole >= low && whole <= high && std::fabs(value - whole) <= 1e-9)) [[unlikely]] {
    throw UsageError{fmt::format("`{}` is {}, but must be a whole number from {} to {}; use ceil, min or max",
                                 key, value, low, high)};
  }
  return static_cast<std::int64_t>(whole);
}

}  // namespace

int Step::element_of(int pool, double which) const {
  const PoolModel& model = runtime_.model.pools[pool];
  return static_cast<int>(checked_index(which, model.count, model.name));
}

void Step::or_else(PoolId id) {
  // The network may have given two of a node's pools the same one.
  std::vector<int>& pools = runtime_.pools.demand().pools;
  if (std::ranges::find(pools, node_.model.pools[id]) == pools.end()) {
    pools.push_back(node_.model.pools[id]);
  }
}

void Step::ask_element(double which) {
  Demand& demand = runtime_.pools.demand();
  for (const int pool : demand.pools) {
    demand.element = runtime_.model.pools[pool].is_array ? element_of(pool, which) : demand.element;
  }
}

void Step::ask_devices(double count) {
  runtime_.pools.demand().devices =
      static_cast<std::int32_t>(whole_count(count, 1, Demand::max_devices, "devices"));
}

void Step::ask_to_leave(double count) {
  runtime_.pools.demand().leave = whole_count(count, 0, Demand::max_devices, "leave");
}

void Step::ask_with_priority(double priority) {
  if (!std::isfinite(priority)) {
    throw UsageError{fmt::format("a priority of {} cannot be; look for an overflow", priority)};
  }
  runtime_.pools.demand().priority = priority + 0.0;
}

void Step::seize_asked_or_wait(SignalId grant) {
  compose_for(grant, &call("seize"));
  Message& message = draft();
  message.is_grant = true;
  address(message, *unit_, element);
  if (runtime_.pools.seize(holder("seize"), &message)) {
    dispatch(message);
  } else if (runtime_.is_traced) {
    trace_sent(message);
  }
}

void Step::release_from(std::span<const int> pools) {
  if (runtime_.pools.release(pools, holder("release"))) [[likely]] {
    return;
  }
  std::string names;
  bool is_preempted = false;
  for (const int pool : pools) {
    const auto own = std::ranges::find(node_.model.pools, pool) - node_.model.pools.begin();
    names += (names.empty() ? "" : " or ") + node_.design.pools[own].name;
    is_preempted = is_preempted || runtime_.model.pools[pool].is_preempted;
  }
  throw UsageError{
      fmt::format("release of {}, but the call neither holds nor awaits one; release it once, and "
                  "only where the seizure succeeded{}",
                  names, is_preempted ? " and has not been preempted" : "")};
}

void Step::resize_pool(PoolId id, double size) {
  const int pool = node_.model.pools[id];
  const auto most = static_cast<double>(runtime_.model.pools[pool].largest_size());
  const int which = selection_ == all_elements ? none : element_of(pool, selection_);
  runtime_.pools.resize(pool, which, whole_count(size, 0, most, "to"), outbox);
}

void Step::resize_processor(ProcessorId id, double servers) {
  // Jobs that share their servers have all started, and could not finish on none.
  const double least = node_.design.processors[id].shares_servers ? 1 : 0;
  const auto count = static_cast<std::uint32_t>(whole_count(servers, least, max_servers, "to"));
  const bool is_for_all = selection_ == all_elements;
  for (int i = 0; i < (is_for_all ? node_.model.processors[id].count : 1); ++i) {
    runtime_.resize(processor_at(id, is_for_all ? i : selection_), count);
  }
}

}  // namespace telsim::detail
