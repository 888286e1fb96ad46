// Seizing and releasing devices.
#include <telsim/exchange/runtime.hpp>

namespace telsim::detail {

void Runtime::trace_pool(TraceEvent::Kind kind, int pool, const Call& call, const Unit& unit) const {
  if (observer != nullptr) [[unlikely]] {
    const std::string_view block = party_names[unit.party];
    trace({.kind = kind, .call = call.id, .name = model.pools[pool].name, .from = block, .to = block});
  }
}

void Runtime::add_holding(Call& call, int index, Message* grant, bool is_held) {
  Pool& pool = pools[index];
  const bool keeps_grant = grant != nullptr && (grant->is_grant || !is_held);
  call.holdings =
      new (holdings_.take()) Holding{call.holdings, keeps_grant ? grant : nullptr, index, is_held};
  (is_held ? pool.busy : pool.waiting).change(simulation().now(), +1);
  if (!is_held) {
    grant->where = Message::Where::pool_queue;
    grant->since = now();
    pool.queue.push_back(*grant);
  }
}

int Runtime::give_back(Holding*& link) {
  Holding& holding = *std::exchange(link, link->next);
  const int index = holding.pool;
  Pool& pool = pools[index];
  (holding.is_held ? pool.busy : pool.waiting).change(simulation().now(), -1);
  if (Message* awaited = holding.awaited()) {
    pool.queue.remove(*awaited);
    --awaited->call->under_way;
    discard(*awaited);
  }
  holdings_.give_back(&holding);
  return index;
}

bool Runtime::seize(int index, Call& call, const Unit& unit, Message* awaited) {
  Pool& pool = pools[index];
  bool is_granted = pool.free() > 0;
  if (director != nullptr) [[unlikely]] {
    const std::array weights{1.0, is_granted ? 1.0 : 0.0};
    is_granted =
        director->decide({Decision::Kind::seize, unit.node, index, weights, &call, is_granted ? 1 : 0}) == 1;
  }
  if (pool.busy.value() > most_messages_) [[unlikely]] {
    fail_overloaded(most_messages_, "seizures of " + model.pools[index].name + " are");
  }
  ++pool.seizures;
  ++(is_granted ? pool.grants : pool.refusals);
  if (is_granted || awaited != nullptr) {
    add_holding(call, index, awaited, is_granted);
  }
  using enum TraceEvent::Kind;
  trace_pool(is_granted ? seized : awaited != nullptr ? queued : refused, index, call, unit);
  return is_granted;
}

bool Runtime::release(int index, Call& call, const Unit& unit, IntrusiveList<Job>& outbox) {
  // A device in use goes first, then one whose grant is on its way, and last a place in the queue.
  const auto progress = [](const Holding* holding) {
    return std::pair{holding->is_held, holding->grant == nullptr};
  };
  Holding** found = nullptr;
  for (Holding** link = &call.holdings; *link != nullptr; link = &(*link)->next) {
    if ((*link)->pool == index &&
        (found == nullptr || !(*found)->is_held || progress(*link) > progress(*found))) {
      found = link;
    }
  }
  if (found == nullptr) {
    return false;
  }
  trace_pool(TraceEvent::Kind::released, index, call, unit);
  Message* unread_grant = (*found)->is_held ? (*found)->grant : nullptr;
  grant_waiting(give_back(*found), outbox);
  if (unread_grant != nullptr) [[unlikely]] {
    withdraw(*unread_grant);
  }
  return true;
}

void Runtime::grant_waiting(int index, IntrusiveList<Job>& outbox) {
  Pool& pool = pools[index];
  while (!pool.queue.empty() && pool.free() > 0) {
    auto& message = static_cast<Message&>(*pool.queue.pop_front());
    Holding* holding = message.call->holdings;
    while (holding->grant != &message) {
      holding = holding->next;
    }
    holding->is_held = true;
    holding->grant = message.is_grant ? &message : nullptr;
    pool.waiting.change(simulation().now(), -1);
    pool.busy.change(simulation().now(), +1);
    ++pool.grants;
    pool.total_wait += static_cast<double>(now() - message.since);
    message.where = Message::Where::outbox;
    message.delay = 0;
    trace_pool(TraceEvent::Kind::seized, index, *message.call, *message.unit);
    outbox.push_back(message);
  }
}

}  // namespace telsim::detail
