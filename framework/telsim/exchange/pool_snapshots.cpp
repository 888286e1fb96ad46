// Saving and restoring what calls hold and queue for.
#include <telsim/exchange/runtime.hpp>

#include <algorithm>

namespace telsim::detail {
namespace {

void transfer_holding_reference(Snapshot& snapshot, Call& call, Holding*& wanted) {
  int position = 0;
  for (Holding* holding = call.holdings; !snapshot.is_restoring() && holding != wanted;
       holding = holding->next) {
    ++position;
  }
  snapshot.key(position);
  for (wanted = call.holdings; position > 0; --position) {
    wanted = wanted->next;
  }
}

}  // namespace

/// Their notices, and their places in the lists of their groups, follow later.
void Pools::transfer_holdings(Snapshot& snapshot, Call& call) {
  listed_.clear();
  for (Holding* holding = call.holdings; holding != nullptr; holding = holding->next) {
    // Where the order among pools makes no difference, it is made the same.
    const auto is_later = [&](const Holding* other) {
      return !has_alternatives_ && pool_of(*other).index < pool_of(*holding).index;
    };
    listed_.insert(std::ranges::find_if(listed_, is_later), holding);
  }
  snapshot.list(listed_, [&](Holding*& holding) {
    holding = snapshot.is_restoring() ? new (holdings_.take()) Holding{} : holding;
    bool has_claim = holding->claim != nullptr;
    snapshot.key(holding->group, holding->devices, has_claim);
    if (has_claim) {
      Claim& claim = snapshot.is_restoring() ? add_claim(*holding, {.holding = holding, .call = &call})
                                             : *holding->claim;
      runtime_.transfer_reference(snapshot, claim.unit, true);
      snapshot.key(claim.individual, claim.stage, claim.leave);
      snapshot.number(claim.priority);
    }
    if (snapshot.is_restoring() && holding->is_held()) {
      change_busy(groups_[holding->group], holding->devices);
    }
  });
  call.holdings = nullptr;
  std::for_each(listed_.rbegin(), listed_.rend(),
                [&](Holding* holding) { holding->next = std::exchange(call.holdings, holding); });
}

void Pools::transfer(Snapshot& snapshot) {
  std::set<int> with_claims;
  for (Call* call : runtime_.calls.listed()) {
    for (Holding* holding = call->holdings; holding != nullptr; holding = holding->next) {
      if (holding->claim != nullptr) {
        with_claims.insert(holding->group);
      }
    }
  }
  std::vector<Claim*> claims;
  for (const int index : with_claims) {
    DeviceGroup& group = groups_[index];
    for (RankedList<Claim>* list : {&claims_of(group).queue, &claims_of(group).holders}) {
      claims.clear();
      list->for_each([&](Claim& claim) { claims.push_back(&claim); });
      snapshot.list(claims, [&](Claim* claim) {
        Call* call = claim != nullptr ? claim->call : nullptr;
        Holding* holding = claim != nullptr ? claim->holding : nullptr;
        runtime_.calls.transfer_reference(snapshot, call);
        transfer_holding_reference(snapshot, *call, holding);
        if (snapshot.is_restoring()) {
          list->push(*holding->claim);
          group.pool->waiting.change(simulation().now(), holding->is_held() ? 0 : 1);
        }
      });
    }
  }

  // A message that waits in several queues goes with the first of its places.
  for (Call* call : runtime_.calls.listed()) {
    std::vector<const Message*> done;
    for (Holding* holding = call->holdings; holding != nullptr; holding = holding->next) {
      if (Claim* claim = holding->claim; claim != nullptr && claim->stage == Claim::Stage::queued &&
                                         std::ranges::count(done, claim->notice) == 0) {
        Message* grant = claim->notice;
        runtime_.messages.transfer(snapshot, grant, Message::Where::pool_queue);
        done.push_back(grant);
      }
    }
  }
  for (Pool& pool : pools_) {
    if (pool.model.is_resized || pool.model.has_native_users) {
      transfer_sizes(snapshot, pool);
    }
  }
}

void Pools::transfer_sizes(Snapshot& snapshot, Pool& pool) {
  for (DeviceGroup& group : std::span{groups_}.subspan(pool.first_group, pool.model.count)) {
    std::int64_t size = group.size;
    snapshot.key(size);
    set_size(group, size);
  }
}

void Pools::transfer_notice(Snapshot& snapshot, Message& message) {
  std::vector<Holding*> holdings;
  for (Holding* holding = message.is_grant ? message.call->holdings : nullptr; holding != nullptr;
       holding = holding->next) {
    holdings.insert(holdings.end(), holding->notice() == &message ? 1 : 0, holding);
  }
  snapshot.list(holdings, [&](Holding*& holding) {
    transfer_holding_reference(snapshot, *message.call, holding);
    holding->claim->notice = &message;
    message.is_grant = true;
  });
}

}  // namespace telsim::detail
