// The life of a call: its start, its legs in the nodes that it visits, its measures, and its end.
#include <telsim/exchange/runtime.hpp>

#include <algorithm>
#include <cstring>

#include <telsim/exchange/step.hpp>
#include <telsim/exchange/traffic.hpp>

namespace telsim::detail {

Call& Runtime::make_blank_call(const Node& node) {
  if (++live_calls_ > model.run.max_calls) [[unlikely]] {
    fail_overloaded(model.run.max_calls, "calls are");
  }
  Call& call = *new (calls_.take()) Call;
  Node& first = nodes.front();
  std::memcpy(&call.first_leg(), first.blank_leg.data(), first.layout.leg_size);
  std::ranges::copy(node.model.call_initials, variables_of(call));
  if (director != nullptr) [[unlikely]] {
    director->on_call_made(call);
  }
  return call;
}

Call& Runtime::make_call(Node& node) {
  Call& call = make_blank_call(node);
  for (const CallSetup& setup : node.design.call_setups) {
    Step step{*this, setup.node == none ? node : nodes[setup.node], &call};
    step.guarded([&] { step.routine(setup.routine); });
  }
  return call;
}

void Runtime::begin_call(Call& call, int party) {
  count_call(call, party);
  set_up(call.first_leg(), call);
}

void Runtime::count_call(Call& call, int party) {
  call.id = ++last_call_id;
  call.started_at = now();
  ++counts_.started;
  ++calls_in_progress_;
  steps_without_calls_ = 0;
  if (observer != nullptr) [[unlikely]] {
    trace({.kind = TraceEvent::Kind::call_start, .call = call.id, .from = party_names[party]});
  }
}

void Runtime::set_up(Leg& leg, Call& call) {
  for (Unit* unit : leg.node->units_with_setup) {
    run_routine(*unit, leg.instance_at(unit->offset), &call, unit->block->setup);
  }
}

Leg& Runtime::add_blank_leg(Leg& last, Node& node) {
  last.next = static_cast<Leg*>(std::memcpy(node.legs.take(), node.blank_leg.data(), node.layout.leg_size));
  return *last.next;
}

Leg& Runtime::leg_of(Call& call, Node& node) {
  Leg* leg = &call.first_leg();
  for (; leg->node != &node; leg = leg->next) {
    if (leg->next == nullptr) {
      set_up(add_blank_leg(*leg, node), call);
    }
  }
  return *leg;
}

void Runtime::measure_arrival(const Message& message) {
  Call& call = *message.call;
  const auto measure_in = [&](Node& node) {
    for (const int index : node.layout.measures_at[message.signal]) {
      const MeasureDesign& measure = node.design.measures[index];
      Nanoseconds& since = leg_of(call, node).measure_starts()[index];
      if (since == Leg::not_started && measure.from == none) {
        since = call.started_at;
      }
      if (since >= 0 && measure.to == message.signal) {
        measures[node.model.first_measure + index].record(static_cast<double>(now() - since));
        since = Leg::measured;
      } else if (since == Leg::not_started && measure.from == message.signal) {
        since = now();
      }
    }
  };
  measure_in(nodes.front());
  if (!message.unit->is_in_first_node) {
    measure_in(*message.unit->node);
  }
}

void Runtime::end_call(Call& call) {
  const Unit* stuck = nullptr;
  for_each_instance(call, [&](const Unit& unit, Instance& instance) {
    if (instance.state != 0 && (stuck == nullptr || &unit == call.last_unit)) [[unlikely]] {
      stuck = &unit;
    }
  });
  --calls_in_progress_;
  if (stuck != nullptr || call.outcome == none || call.holdings != nullptr) [[unlikely]] {
    report_stall(call, stuck);
  } else {
    ++counts_.finished;
    ++counts_.outcomes[call.outcome].calls;
    counts_.outcomes[call.outcome].cp_time += static_cast<double>(call.cp_time);
    if (observer != nullptr) [[unlikely]] {
      trace({.kind = TraceEvent::Kind::call_end,
             .call = call.id,
             .name = model.outcomes[call.outcome],
             .duration = now() - call.started_at});
    }
  }
  const int source = call.source;
  discard_call(call);
  if (source != none) {
    traffic->become_idle(source);
  }
}

void Runtime::discard_call(Call& call) {
  for_each_instance(call, [&](Unit& unit, Instance& instance) {
    if (instance.backlog != 0) [[unlikely]] {
      free_backlog(instance);
    }
    if (unit.native != nullptr) [[unlikely]] {
      end_native(unit, instance);
    }
  });
  for (Leg* leg = call.first_leg().next; leg != nullptr;) {
    Leg* done = std::exchange(leg, leg->next);
    done->node->legs.give_back(done);
  }
  if (director != nullptr) [[unlikely]] {
    director->on_call_gone(call);
  }
  --live_calls_;
  calls_.give_back(&call);
}

}  // namespace telsim::detail
