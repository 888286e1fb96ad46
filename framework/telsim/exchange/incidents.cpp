#include <telsim/exchange/runtime.hpp>

#include <unordered_map>

#include <telsim/exchange/circular_wait.hpp>

namespace telsim::detail {
namespace {

void append(std::string& list, std::string_view separator, const std::string& item) {
  list += list.empty() ? "" : separator;
  list += item;
}

}  // namespace

Incidents::Scene Incidents::last_scene_of(Call& call) const {
  return {call.last_unit,
          call.last_unit->is_array ? static_cast<int>(runtime_.calls.last_individual(call)) : 0};
}

/// The individuals of a block are counted together.
Incident& Incidents::count(Tally& tally, Scene scene, int state, int signal, Call* call,
                           const std::string& detail) {
  const Unit& unit = *scene.unit;
  const auto [entry, is_new] = tally.kinds.try_emplace({unit.party, state, signal, detail});
  if (is_new) {
    Instance& instance = runtime_.calls.instance_of(unit, call, scene.individual);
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
  ++tally.by_class[runtime_.calls.class_of(call)];
  ++entry->second.count;
  return entry->second;
}

void Incidents::count_unhandled(const Message& message) {
  const int state = NativeBlocks::state_number(*message.unit, *message.instance);
  count(unhandled, {message.unit, individual_of(message)}, state, message.signal, message.call, {});
}

Incident& Incidents::count_stall(Tally& tally, Call& call, Scene scene, const std::string& detail,
                                 bool is_traced) {
  const int state = runtime_.calls.instance_of(*scene.unit, &call, scene.individual).state;
  Incident& incident = count(tally, scene, state, call.last_signal, &call, detail);
  if (is_traced_ && is_traced) {
    runtime_.tracer.trace_in(*scene.unit, scene.individual, &call,
                             {.kind = TraceEvent::Kind::stall,
                              .name = runtime_.tracer.signal_name(call.last_signal),
                              .detail = runtime_.tracer.keep(detail),
                              .duration = now() - call.started_at});
  }
  return incident;
}

void Incidents::report_stall(Call& call, const Unit* stuck, int individual) {
  std::string wrong;
  std::set<std::pair<const Unit*, int>> told;
  for_each_instance(call, [&](const Unit& unit, Instance& instance) {
    if (instance.state != 0 && told.emplace(&unit, NativeBlocks::state_number(unit, instance)).second) {
      append(wrong, ", ",
             runtime_.tracer.party_names[unit.party] + " is left in " +
                 NativeBlocks::state_name(unit, instance));
    }
  });
  for (const Holding* holding = call.holdings; holding != nullptr; holding = holding->next) {
    append(wrong, ", ",
           (holding->is_held() ? "it holds " : "it has saved its preemption from ") +
               runtime_.pools.pool_of(*holding).model.name);
  }
  if (call.outcome == none) {
    append(wrong, ", ", "it has no outcome");
  }
  count_stall(stalls, call, stuck != nullptr ? Scene{stuck, individual} : last_scene_of(call), wrong, true);
  runtime_.pools.take_back_all(call);
}

/// `waiting` is one of the call's signals that is saved or in a buffer, if it has any.
void Incidents::count_deadlock(Call& call, const Message* waiting, bool is_traced) {
  Scene scene = waiting != nullptr ? Scene{waiting->unit, individual_of(*waiting)} : last_scene_of(call);
  std::string waits;
  Nanoseconds stuck_since = waiting != nullptr ? now() : 0;
  for (const bool is_held : {true, false}) {
    std::set<std::string> pool_names;
    for (const Holding* holding = call.holdings; holding != nullptr; holding = holding->next) {
      const Message* awaited = holding->awaited();
      if (is_held ? holding->is_held() : awaited != nullptr) {
        pool_names.insert(runtime_.pools.pool_of(*holding).model.name);
        scene = is_held ? scene : Scene{awaited->unit, individual_of(*awaited)};
        stuck_since = is_held ? stuck_since : std::max(stuck_since, awaited->since);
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
    append(waits, " and ",
           "waits for " + processor->model.name +
               (processor->failures != 0 ? ", which has failed" : ", which has no servers"));
  }
  const std::string detail = deadlock_prefix + ("it " + (waits.empty() ? "waits for a process" : waits));
  if (Incident& incident = count_stall(deadlocks, call, scene, detail, is_traced);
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
  std::vector<Call*> stuck = is_idle ? runtime_.calls.all() : calls_in_circular_wait(runtime_.pools);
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
