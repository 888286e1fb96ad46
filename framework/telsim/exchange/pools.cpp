#include <telsim/exchange/runtime.hpp>

#include <algorithm>

namespace telsim::detail {

Pools::Pools(Runtime& runtime) : RuntimePart{runtime} {
  for (const PoolModel& pool : model_.pools) {
    pools_.push_back({.size = pool.size, .party = runtime.tracer.add_party(pool.name)});
  }
}

void Pools::trace_pool(TraceEvent::Kind kind, int pool, const Call& call, const Unit& unit) const {
  if (is_traced_) [[unlikely]] {
    runtime_.tracer.trace_in(unit, &call, {.kind = kind, .name = model_.pools[pool].name});
  }
}

void Pools::add_holding(Call& call, int index, Message* grant, bool is_held) {
  Pool& pool = pools_[index];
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

int Pools::free(Holding*& link) {
  Holding& holding = *std::exchange(link, link->next);
  const int index = holding.pool;
  Pool& pool = pools_[index];
  (holding.is_held ? pool.busy : pool.waiting).change(simulation().now(), -1);
  if (Message* awaited = holding.awaited()) {
    pool.queue.remove(*awaited);
    --awaited->call->under_way;
    runtime_.messages.free(*awaited);
  }
  holdings_.free(&holding);
  return index;
}

bool Pools::seize(int index, Call& call, const Unit& unit, Message* awaited) {
  Pool& pool = pools_[index];
  bool is_granted = pool.free() > 0;
  if (director_ != nullptr) [[unlikely]] {
    const std::array weights{1.0, is_granted ? 1.0 : 0.0};
    is_granted =
        director_->decide({Decision::Kind::seize, unit.node, index, weights, &call, is_granted ? 1 : 0}) == 1;
  }
  if (pool.busy.value() > runtime_.messages.limit()) [[unlikely]] {
    runtime_.fail_overloaded(runtime_.messages.limit(), "seizures of " + model_.pools[index].name + " are");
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

bool Pools::release(int index, Call& call, const Unit& unit, IntrusiveList<Job>& outbox) {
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
  grant_waiting(free(*found), outbox);
  if (unread_grant != nullptr) [[unlikely]] {
    runtime_.dispatcher.withdraw(*unread_grant);
  }
  return true;
}

void Pools::grant_waiting(int index, IntrusiveList<Job>& outbox) {
  Pool& pool = pools_[index];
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

void Pools::serve_queue(int index) {
  IntrusiveList<Job> grants;
  grant_waiting(index, grants);
  runtime_.dispatcher.post_all(grants, false);
}

void Pools::take_back_all(Call& call) {
  while (call.holdings != nullptr) {
    serve_queue(free(call.holdings));
  }
}

void Pools::reset_statistics() {
  for (Pool& pool : pools_) {
    for (Level* level : {&pool.busy, &pool.waiting, &pool.down}) {
      level->reset(simulation().now());
    }
    pool.seizures = pool.refusals = pool.grants = 0;
    pool.total_wait = 0;
  }
}

void Pools::clear() {
  for (Call* call : runtime_.calls.listed()) {
    while (call->holdings != nullptr) {
      free(call->holdings);
    }
  }
}

void Pools::transfer(Snapshot& snapshot) {
  std::set<int> with_queue;
  for (Call* call : runtime_.calls.listed()) {
    held_.clear();
    for (const Holding* holding = call->holdings; holding != nullptr; holding = holding->next) {
      if (holding->grant == nullptr) {
        held_.push_back(holding->pool);
      } else if (!holding->is_held) {
        with_queue.insert(holding->pool);
      }
    }
    std::ranges::sort(held_);
    snapshot.list(held_, [&](int& pool) {
      snapshot.key(pool);
      if (snapshot.is_restoring()) {
        add_holding(*call, pool, nullptr, true);
      }
    });
  }
  queued_.clear();
  for (const int pool : with_queue) {
    for (Job& job : pools_[pool].queue) {
      queued_.push_back(&static_cast<Message&>(job));
    }
  }
  snapshot.list(queued_, [&](Message*& grant) {
    runtime_.messages.transfer(snapshot, grant, Message::Where::pool_queue);
  });
}

void Pools::transfer_grant(Snapshot& snapshot, Message& message) {
  const Holding* holding = message.is_grant ? message.call->holdings : nullptr;
  while (holding != nullptr && holding->grant != &message) {
    holding = holding->next;
  }
  int pool = holding != nullptr ? holding->pool : none;
  snapshot.key(pool);
  if (snapshot.is_restoring() && pool != none) {
    message.is_grant = true;
    add_holding(*message.call, pool, &message, message.where != Message::Where::pool_queue);
  }
}

}  // namespace telsim::detail
