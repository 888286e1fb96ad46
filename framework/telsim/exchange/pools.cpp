// Seizures, queues, preemption and releases.
#include <telsim/exchange/runtime.hpp>

#include <algorithm>

namespace telsim::detail {

std::string Pools::name_of_group(int group) const {
  const Pool& pool = *groups_[group].pool;
  return pool.model.is_array ? pool.model.name + "[" + std::to_string(group - pool.first_group) + "]"
                             : pool.model.name;
}

void Pools::trace_pool(TraceEvent::Kind kind, int group, const Call& call, const Unit& unit,
                       int individual) const {
  if (is_traced_) [[unlikely]] {
    const PoolModel& pool = groups_[group].pool->model;
    runtime_.tracer.trace_in(
        unit, individual, &call,
        {.kind = kind, .name = pool.is_array ? runtime_.tracer.keep(name_of_group(group)) : pool.name});
  }
}

Demand& Pools::ask(int pool) {
  demand_ = {.pools = std::move(demand_.pools)};
  demand_.pools.assign(1, pool);
  return demand_;
}

DeviceGroup::Claims& Pools::claims_of(DeviceGroup& group) {
  if (!group.claims) {
    group.claims = std::make_unique<DeviceGroup::Claims>();
  }
  return *group.claims;
}

void Pools::change_busy(DeviceGroup& group, std::int64_t step) {
  Pool& pool = *group.pool;
  pool.busy.change(simulation().now(), step);
  if (pool.may_shrink) [[unlikely]] {
    pool.surplus.change(simulation().now(),
                        std::max(group.busy + step, group.size) - std::max(group.busy, group.size));
  }
  group.busy += step;
  pool.held += step > 0 ? 1 : -1;
}

Holding& Pools::add_holding(Call& call, int group, std::int32_t devices) {
  return *(call.holdings = new (holdings_.take()) Holding{call.holdings, nullptr, group, devices});
}

Claim& Pools::add_claim(Holding& holding, const Claim& claim) {
  return *(holding.claim = new (claims_.take()) Claim{claim});
}

inline int Pools::free(Holding*& link) {
  Holding& holding = *std::exchange(link, link->next);
  const int index = holding.group;
  DeviceGroup& group = groups_[index];
  if (holding.is_held()) [[likely]] {
    change_busy(group, -holding.devices);
  }
  if (Claim* claim = holding.claim) [[unlikely]] {
    if (claim->stage == Claim::Stage::queued) {
      group.claims->queue.remove(*claim);
      group.pool->waiting.change(simulation().now(), -1);
    } else if (claim->stage == Claim::Stage::held && group.pool->ranks_holders) {
      group.claims->holders.remove(*claim);
    }
    claims_.free(claim);
  }
  holdings_.free(&holding);
  return index;
}

inline void Pools::count_grant(Pool& pool, Nanoseconds since, Call& call) {
  ++pool.grants;
  if (pool.model.waits != none) {
    runtime_.measures.record_since(pool.model.waits, since, &call);
  }
}

void Pools::sign(Message& notice, int group) const {
  const Pool& pool = *groups_[group].pool;
  const Node& node = *notice.unit->node;
  notice.sender = node.design.pool_party(
      static_cast<int>(std::ranges::find(node.model.pools, pool.index) - node.model.pools.begin()));
  notice.sender_element = group - pool.first_group;
  notice.origin = pool.party;
}

/// A director may say that calls which it does not follow have taken what seems free.
bool Pools::is_granted(const DeviceGroup& group, bool has_room, const Holder& holder) const {
  if (director_ == nullptr) [[likely]] {
    return has_room;
  }
  const std::array weights{1.0, has_room ? 1.0 : 0.0};
  return director_->decide({Decision::Kind::seize, holder.unit.node, group.pool->index, weights, &holder.call,
                            has_room ? 1 : 0}) == 1;
}

/// Whether the demand would stand behind one that does not fit.
bool Pools::is_held_up(const DeviceGroup& group) const {
  const Claim* first = group.first_in_queue();
  return first != nullptr && first->priority >= demand_.priority && !group.fits(*first);
}

bool Pools::seize_one(int pool, const Holder& holder) {
  begin_due_shift(pool);
  Pool& own = pools_[pool];
  DeviceGroup& group = groups_[own.first_group];
  if (own.ranks_holders || is_traced_ || director_ != nullptr || own.held > runtime_.messages.limit())
      [[unlikely]] {
    ask(pool);
    return seize(holder, nullptr);
  }
  ++own.seizures;
  if (group.spare() <= 0) {
    ++own.refusals;
    return false;
  }
  add_holding(holder.call, own.first_group, 1);
  change_busy(group, +1);
  count_grant(own, now(), holder.call);
  return true;
}

bool Pools::seize(const Holder& holder, Message* awaited) {
  const std::vector<int>& asked = demand_.pools;
  std::ranges::for_each(asked, [&](int pool) { begin_due_shift(pool); });
  const auto group_in = [&](int pool) { return group_index(pool, demand_.element); };
  const auto may_go_first = [&](int pool) {
    return awaited == nullptr || !is_held_up(groups_[group_in(pool)]);
  };
  auto chosen = std::ranges::find_if(asked, [&](int pool) {
    const DeviceGroup& group = groups_[group_in(pool)];
    return is_granted(group, group.spare() >= demand_.devices + demand_.leave && may_go_first(pool), holder);
  });
  if (chosen == asked.end() && demand_.preempt != none) {
    chosen = std::ranges::find_if(
        asked, [&](int pool) { return may_go_first(pool) && make_room(group_in(pool), holder); });
  }

  for (const int pool : std::span{asked.begin(), chosen}) {
    ++pools_[pool].seizures;
    ++pools_[pool].refusals;
    const bool queues = chosen == asked.end() && awaited != nullptr;
    if (queues) {
      Holding& holding = add_holding(holder.call, group_in(pool), demand_.devices);
      claims_of(groups_[holding.group])
          .queue.push(add_claim(holding, {{},
                                          &holding,
                                          &holder.call,
                                          &holder.unit,
                                          holder.individual,
                                          Claim::Stage::queued,
                                          demand_.priority,
                                          demand_.leave,
                                          awaited}));
      pools_[pool].waiting.change(simulation().now(), +1);
      awaited->where = Message::Where::pool_queue;
      awaited->since = now();
    }
    trace_pool(queues ? TraceEvent::Kind::queued : TraceEvent::Kind::refused, group_in(pool), holder.call,
               holder.unit, holder.individual);
  }
  if (chosen == asked.end()) {
    if (awaited != nullptr && awaited->is_grant) {
      sign(*awaited, group_in(asked.front()));
    }
    return false;
  }
  take(group_in(*chosen), holder, awaited);
  return true;
}

void Pools::take(int index, const Holder& holder, Message* awaited) {
  DeviceGroup& group = groups_[index];
  Pool& pool = *group.pool;
  if (pool.held > runtime_.messages.limit()) [[unlikely]] {
    runtime_.fail_overloaded(runtime_.messages.limit(), "seizures of " + pool.model.name + " are");
  }
  ++pool.seizures;
  count_grant(pool, now(), holder.call);
  Holding& holding = add_holding(holder.call, index, demand_.devices);
  change_busy(group, holding.devices);

  Message* notice = awaited != nullptr && awaited->is_grant ? awaited : nullptr;
  if (notice != nullptr) {
    sign(*notice, index);
  }
  if (notice != nullptr || pool.ranks_holders) {
    Claim& claim = add_claim(holding, {{},
                                       &holding,
                                       &holder.call,
                                       &holder.unit,
                                       holder.individual,
                                       Claim::Stage::held,
                                       demand_.priority,
                                       0,
                                       notice});
    if (pool.ranks_holders) {
      claims_of(group).holders.push(claim);
    }
  }
  trace_pool(TraceEvent::Kind::seized, index, holder.call, holder.unit, holder.individual);
  // Those that it has preempted may have held more than it needs.
  grant_waiting(holder.outbox);
}

/// Preempts holders if, and only if, that makes room for the demand.
bool Pools::make_room(int index, const Holder& holder) {
  DeviceGroup& group = groups_[index];
  const std::int64_t needed = demand_.devices + demand_.leave;
  // Where there seems to be room, a director has said that there is none.
  const bool only_seems_free = group.spare() >= needed;
  std::int64_t lacking = needed - (only_seems_free ? 0 : group.spare());
  victims_.clear();
  claims_of(group).holders.visit_below(demand_.priority, [&](Claim& claim) {
    if (claim.call != &holder.call) {
      victims_.push_back(&claim);
      lacking -= claim.holding->devices;
    }
    return lacking > 0;
  });
  if (victims_.empty() || (lacking > 0 && !(only_seems_free && is_granted(group, true, holder)))) {
    return false;
  }
  std::ranges::for_each(victims_, [&](Claim* victim) { preempt(*victim, holder); });
  unserved_.push_back(index);
  return true;
}

void Pools::preempt(Claim& victim, const Holder& holder) {
  const int index = victim.holding->group;
  DeviceGroup& group = groups_[index];
  group.claims->holders.remove(victim);
  change_busy(group, -victim.holding->devices);
  ++group.pool->preempted;
  victim.stage = Claim::Stage::preempted;
  trace_pool(TraceEvent::Kind::preempted, index, *victim.call, *victim.unit, victim.individual);

  Message& notice = runtime_.messages.make(demand_.preempt, victim.call);
  notice.is_grant = true;
  notice.serial = runtime_.tracer.next_serial();
  address(notice, *victim.unit, victim.individual);
  sign(notice, index);
  holder.outbox.push_back(notice);
  if (Message* unread_grant = std::exchange(victim.notice, &notice)) {
    runtime_.dispatcher.withdraw(*unread_grant);
  }
}

bool Pools::release(std::span<const int> pools, const Holder& holder) {
  std::ranges::for_each(pools, [&](int pool) { begin_due_shift(pool); });
  // The latest that it knows it has goes first; then one whose grant is on its way; and last the oldest place
  // in a queue.
  const auto progress = [](const Holding& holding) {
    return holding.awaited() != nullptr ? 0 : holding.notice() != nullptr && holding.is_held() ? 1 : 2;
  };
  Holding** found = nullptr;
  for (Holding** link = &holder.call.holdings; *link != nullptr; link = &(*link)->next) {
    if (std::ranges::find(pools, pool_of(**link).index) == pools.end()) {
      continue;
    }
    // An individual that is still waiting gives up its own seizure, and not that of another of the call.
    const Claim* claim = (*link)->claim;
    if (holder.unit.is_array && claim != nullptr && claim->notice != nullptr && claim->unit == &holder.unit &&
        claim->individual == holder.individual) {
      found = link;
      break;
    }
    if (found == nullptr || progress(**found) == 0 || progress(**link) > progress(**found)) {
      found = link;
    }
    if (progress(**found) == 2 && !holder.unit.is_array) {
      break;
    }
  }
  if (found == nullptr) {
    return false;
  }

  if (Message* awaited = (*found)->awaited()) {
    for (const Holding* place = holder.call.holdings; place != nullptr && is_traced_; place = place->next) {
      if (place->awaited() == awaited) {
        trace_pool(TraceEvent::Kind::released, place->group, holder.call, holder.unit, holder.individual);
      }
    }
    leave_queues(*awaited, &holder.outbox);
    return true;
  }
  trace_pool(TraceEvent::Kind::released, (*found)->group, holder.call, holder.unit, holder.individual);
  Message* unread = (*found)->claim != nullptr && (*found)->claim->stage != Claim::Stage::learning
                        ? (*found)->notice()
                        : nullptr;
  if (const int group = free(*found); groups_[group].waiting() != 0) {
    unserved_.push_back(group);
    grant_waiting(holder.outbox);
  }
  if (unread != nullptr) [[unlikely]] {
    runtime_.dispatcher.withdraw(*unread);
  }
  return true;
}

void Pools::free_places(Message& awaited) {
  for (Holding** link = &awaited.call->holdings; *link != nullptr;) {
    if ((*link)->awaited() == &awaited) {
      unserved_.push_back(free(*link));
    } else {
      link = &(*link)->next;
    }
  }
}

void Pools::abandon_waits(const Message& awaited, bool is_excused) {
  for (const Holding* holding = awaited.call->holdings; holding != nullptr; holding = holding->next) {
    if (const int waits = pool_of(*holding).model.waits; holding->awaited() == &awaited) {
      runtime_.measures.abandon(waits, awaited.since, *awaited.call, is_excused);
    }
  }
}

void Pools::leave_queues(Message& awaited, IntrusiveList<Job>* outbox) {
  abandon_waits(awaited, false);
  free_places(awaited);
  --awaited.call->under_way;
  runtime_.messages.free(awaited);
  outbox != nullptr ? grant_waiting(*outbox) : unserved_.clear();
}

void Pools::note_taken_up(Message& notice) {
  for (const Holding* holding = notice.call->holdings; holding != nullptr; holding = holding->next) {
    if (holding->notice() == &notice && !holding->is_held()) {
      holding->claim->stage = Claim::Stage::learning;
      return;
    }
  }
  forget_notice(notice);
}

void Pools::forget_notice(Message& notice) {
  Holding** link = &notice.call->holdings;
  while (*link != nullptr && (*link)->notice() != &notice) {
    link = &(*link)->next;
  }
  if (*link == nullptr) {
    return;
  }
  if (!(*link)->is_held()) {
    free(*link);
  } else if (pool_of(**link).ranks_holders) {
    (*link)->claim->notice = nullptr;
  } else {
    claims_.free(std::exchange((*link)->claim, nullptr));
  }
}

void Pools::grant_waiting(IntrusiveList<Job>& outbox) {
  // One that leaves other queues may let those behind it through, so the list grows on the way.
  for (std::size_t i = 0; i < unserved_.size(); ++i) {
    const DeviceGroup& group = groups_[unserved_[i]];
    for (Claim* first = group.first_in_queue(); first != nullptr && group.fits(*first);
         first = group.first_in_queue()) {
      grant(*first, outbox);
    }
  }
  unserved_.clear();
}

void Pools::grant(Claim& claim, IntrusiveList<Job>& outbox) {
  Message& message = *claim.notice;
  const int index = claim.holding->group;
  DeviceGroup& group = groups_[index];
  Pool& pool = *group.pool;
  group.claims->queue.remove(claim);
  claim.stage = Claim::Stage::held;
  claim.leave = 0;
  if (pool.ranks_holders) {
    group.claims->holders.push(claim);
  }
  abandon_waits(message, true);
  free_places(message);
  pool.waiting.change(simulation().now(), -1);
  change_busy(group, claim.holding->devices);
  count_grant(pool, message.since, *claim.call);
  pool.total_wait += static_cast<double>(now() - message.since);

  message.where = Message::Where::outbox;
  message.delay = 0;
  trace_pool(TraceEvent::Kind::seized, index, *claim.call, *claim.unit, claim.individual);
  outbox.push_back(message);
  if (message.is_grant) {
    sign(message, index);
  } else {
    // That of a process, which must know the pool if it has to give the devices back.
    message.rule = pool.index;
    forget_notice(message);
  }
}

void Pools::serve_queue(int group) {
  IntrusiveList<Job> grants;
  unserved_.push_back(group);
  grant_waiting(grants);
  runtime_.dispatcher.post_all(grants, false);
}

void Pools::take_back_all(Call& call) {
  while (call.holdings != nullptr) {
    serve_queue(free(call.holdings));
  }
}

void Pools::clear() {
  for (Call* call : runtime_.calls.listed()) {
    while (call->holdings != nullptr) {
      if (Message* awaited = call->holdings->awaited()) {
        free_places(*awaited);
        runtime_.messages.free(*awaited);
      } else {
        free(call->holdings);
      }
    }
  }
  unserved_.clear();
}

}  // namespace telsim::detail
