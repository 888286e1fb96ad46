// Calls that end badly, and calls that can never go on.
#include <telsim/exchange/runtime.hpp>

#include <unordered_map>

namespace telsim::detail {
namespace {

void append(std::string& list, std::string_view separator, const std::string& item) {
  list += list.empty() ? "" : separator;
  list += item;
}

/// The calls that do nothing but queue for pools, all of whose devices such calls hold or have failed for
/// good.
std::vector<Call*> calls_in_circular_wait(const std::vector<Pool>& pools) {
  std::unordered_map<Call*, std::uint32_t> places;
  std::vector<std::int64_t> may_come_free;
  for (const Pool& pool : pools) {
    may_come_free.push_back(pool.size - pool.failed_for_good);
    for (Job& job : pool.queue) {
      ++places[static_cast<Message&>(job).call];
    }
  }
  std::erase_if(places, [](const auto& entry) { return entry.second != entry.first->under_way; });
  for (const auto& [call, count] : places) {
    for (const Holding* holding = call->holdings; holding != nullptr; holding = holding->next) {
      may_come_free[holding->pool] -= holding->is_held ? 1 : 0;
    }
  }

  // A call that may get a device may then release those that it holds.
  std::vector<std::size_t> open_pools;
  for (std::size_t pool = 0; pool < pools.size(); ++pool) {
    open_pools.insert(open_pools.end(), may_come_free[pool] > 0 ? 1 : 0, pool);
  }
  while (!open_pools.empty()) {
    const Pool& pool = pools[open_pools.back()];
    open_pools.pop_back();
    for (Job& job : pool.queue) {
      Call* call = static_cast<Message&>(job).call;
      const bool was_stuck = places.erase(call) != 0;
      for (const Holding* holding = call->holdings; was_stuck && holding != nullptr;
           holding = holding->next) {
        if (holding->is_held && ++may_come_free[holding->pool] == 1) {
          open_pools.push_back(holding->pool);
        }
      }
    }
  }
  std::vector<Call*> stuck;
  stuck.reserve(places.size());
  for (const auto& [call, count] : places) {
    stuck.push_back(call);
  }
  return stuck;
}

}  // namespace

Incident& Runtime::count_stall(Stalls& stalls, Call& call, const Unit& unit, const std::string& detail,
                               bool is_traced) {
  Instance& instance = instance_of(unit, &call);
  const auto [entry, is_new] =
      stalls.kinds.try_emplace({unit.party, instance.state, call.last_signal, detail});
  if (is_new) {
    entry->second = incident_at(unit, instance, call.last_signal, &call);
    entry->second.detail = detail;
  }
  ++entry->second.count;
  ++stalls.count;
  if (observer != nullptr && is_traced) {
    const std::string_view block = party_names[unit.party];
    trace({.kind = TraceEvent::Kind::stall,
           .call = call.id,
           .name = signal_name(call.last_signal),
           .from = block,
           .to = block,
           .detail = *trace_texts_.insert(detail).first,
           .duration = now() - call.started_at});
  }
  return entry->second;
}

/// Also takes back the devices that the call holds.
void Runtime::report_stall(Call& call, const Unit* stuck) {
  std::string wrong;
  for_each_instance(call, [&](const Unit& unit, Instance& instance) {
    if (instance.state != 0) {
      append(wrong, ", ", party_names[unit.party] + " is left in " + state_name(unit, instance));
    }
  });
  for (const Holding* holding = call.holdings; holding != nullptr; holding = holding->next) {
    append(wrong, ", ", "it holds " + model.pools[holding->pool].name);
  }
  if (call.outcome == none) {
    append(wrong, ", ", "it has no outcome");
  }
  count_stall(counts_.stalls, call, stuck != nullptr ? *stuck : *call.last_unit, wrong, true);
  IntrusiveList<Job> grants;
  while (call.holdings != nullptr) {
    grant_waiting(give_back(call.holdings), grants);
  }
  post_all(grants, false);
}

/// `waiting` is one of the call's signals that is saved or in a buffer, if it has any.
void Runtime::count_deadlock(Call& call, const Message* waiting, bool is_traced) {
  const Unit* unit = waiting != nullptr ? waiting->unit : call.last_unit;
  std::string waits;
  Nanoseconds stuck_since = waiting != nullptr ? now() : 0;
  for (const bool is_held : {true, false}) {
    std::set<std::string> pool_names;
    for (const Holding* holding = call.holdings; holding != nullptr; holding = holding->next) {
      if (holding->is_held == is_held) {
        pool_names.insert(model.pools[holding->pool].name);
        unit = is_held ? unit : holding->grant->unit;
        stuck_since = is_held ? stuck_since : std::max(stuck_since, holding->grant->since);
      }
    }
    for (const std::string& name : pool_names) {
      append(waits, " and ", (is_held ? "holds " : "waits for ") + name);
    }
  }
  if (waiting != nullptr && waiting->where == Message::Where::saved) {
    append(waits, " and ",
           "waits for " + party_names[waiting->unit->party] + ", which has saved its signal " +
               model.signals[waiting->signal].name);
  } else if (waiting != nullptr) {
    const Processor* processor =
        waiting->kind == Message::Kind::rp_job ? waiting->regional : waiting->unit->processor;
    append(waits, " and ", "waits for " + processor->model.name + ", which has failed");
  }
  const std::string detail = deadlock_prefix + ("it " + (waits.empty() ? "waits for a process" : waits));
  if (Incident& incident = count_stall(counts_.deadlocks, call, *unit, detail, is_traced);
      incident.count == 1 && stuck_since != 0) {
    incident.first_time = simulation().time_of(stuck_since);
  }
}

void Runtime::count_deadlocks(bool is_traced) {
  counts_.deadlocks = {};
  if (calls_in_progress_ == 0) {
    return;
  }
  const bool is_idle = simulation().pending_events() == 0;
  std::vector<Call*> stuck = is_idle ? calls_.in_use<Call>() : calls_in_circular_wait(pools);
  std::ranges::sort(stuck, {}, &Call::id);
  // Addresses differ from run to run, so a call's signals are put in an order of their own.
  std::vector<Message*> messages = is_idle ? messages_.in_use<Message>() : std::vector<Message*>{};
  std::ranges::sort(messages, {}, [](const Message* message) {
    return std::tuple{message->unit != nullptr ? message->unit->party : none, message->signal,
                      message->where};
  });
  std::unordered_map<const Call*, const Message*> waiting;
  for (const Message* message : messages) {
    if (message->where == Message::Where::saved || message->where == Message::Where::arrived) {
      waiting.try_emplace(message->call, message);
    }
  }
  for (Call* call : stuck) {
    if (call->id != 0) {
      count_deadlock(*call, waiting[call], is_traced);
    }
  }
}

}  // namespace telsim::detail
