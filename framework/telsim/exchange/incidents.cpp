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

Incident& Incidents::count(Tally& tally, const Unit& unit, int state, int signal, Call* call,
                           const std::string& detail) {
  const auto [entry, is_new] = tally.kinds.try_emplace({unit.party, state, signal, detail});
  if (is_new) {
    Instance& instance = runtime_.calls.instance_of(unit, call);
    const Place place = unit.native != nullptr ? unit.block->place : unit.block->state_places[instance.state];
    entry->second = {.block = runtime_.tracer.party_names[unit.party],
                     .state = NativeBlocks::state_name(unit, instance),
                     .signal = std::string{runtime_.tracer.signal_name(signal)},
                     .detail = detail,
                     .place = short_place(model_.files, place),
                     .first_call = call != nullptr ? call->id : 0,
                     .first_time = simulation().now()};
  }
  ++tally.count;
  ++entry->second.count;
  return entry->second;
}

void Incidents::count_unhandled(const Message& message) {
  const int state = NativeBlocks::state_number(*message.unit, *message.instance);
  count(unhandled, *message.unit, state, message.signal, message.call, {});
}

Incident& Incidents::count_stall(Tally& tally, Call& call, const Unit& unit, const std::string& detail,
                                 bool is_traced) {
  Incident& incident =
      count(tally, unit, runtime_.calls.instance_of(unit, &call).state, call.last_signal, &call, detail);
  if (is_traced_ && is_traced) {
    runtime_.tracer.trace_in(unit, &call,
                             {.kind = TraceEvent::Kind::stall,
                              .name = runtime_.tracer.signal_name(call.last_signal),
                              .detail = runtime_.tracer.keep(detail),
                              .duration = now() - call.started_at});
  }
  return incident;
}

void Incidents::report_stall(Call& call, const Unit* stuck) {
  std::string wrong;
  for_each_instance(call, [&](const Unit& unit, Instance& instance) {
    if (instance.state != 0) {
      append(wrong, ", ",
             runtime_.tracer.party_names[unit.party] + " is left in " +
                 NativeBlocks::state_name(unit, instance));
    }
  });
  for (const Holding* holding = call.holdings; holding != nullptr; holding = holding->next) {
    append(wrong, ", ", "it holds " + model_.pools[holding->pool].name);
  }
  if (call.outcome == none) {
    append(wrong, ", ", "it has no outcome");
  }
  count_stall(stalls, call, stuck != nullptr ? *stuck : *call.last_unit, wrong, true);
  runtime_.pools.take_back_all(call);
}

/// `waiting` is one of the call's signals that is saved or in a buffer, if it has any.
void Incidents::count_deadlock(Call& call, const Message* waiting, bool is_traced) {
  const Unit* unit = waiting != nullptr ? waiting->unit : call.last_unit;
  std::string waits;
  Nanoseconds stuck_since = waiting != nullptr ? now() : 0;
  for (const bool is_held : {true, false}) {
    std::set<std::string> pool_names;
    for (const Holding* holding = call.holdings; holding != nullptr; holding = holding->next) {
      if (holding->is_held == is_held) {
        pool_names.insert(model_.pools[holding->pool].name);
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
           "waits for " + runtime_.tracer.party_names[waiting->unit->party] +
               ", which has saved its signal " + model_.signals[waiting->signal].name);
  } else if (waiting != nullptr) {
    const Processor* processor =
        waiting->kind == Message::Kind::rp_job ? waiting->regional : waiting->unit->processor;
    append(waits, " and ", "waits for " + processor->model.name + ", which has failed");
  }
  const std::string detail = deadlock_prefix + ("it " + (waits.empty() ? "waits for a process" : waits));
  if (Incident& incident = count_stall(deadlocks, call, *unit, detail, is_traced);
      incident.count == 1 && stuck_since != 0) {
    incident.first_time = Engine::time_of(simulation(), stuck_since);
  }
}

void Incidents::count_deadlocks(bool is_traced) {
  deadlocks = {};
  if (runtime_.calls.in_progress() == 0) {
    return;
  }
  const bool is_idle = simulation().pending_events() == 0;
  std::vector<Call*> stuck = is_idle ? runtime_.calls.all() : calls_in_circular_wait(runtime_.pools.all());
  std::ranges::sort(stuck, {}, &Call::id);
  // Addresses differ from run to run, so a call's signals are put in an order of their own.
  std::vector<Message*> messages = is_idle ? runtime_.messages.all() : std::vector<Message*>{};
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
