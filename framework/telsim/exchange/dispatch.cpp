// The way of a signal: it arrives, queues, is matched with a rule, takes its time, and has its effect.
#include <telsim/exchange/runtime.hpp>

#include <telsim/exchange/step.hpp>

namespace telsim::detail {
namespace {

using Kind = TraceEvent::Kind;

bool is_transport(const Message& message) {
  return message.where == Message::Where::on_link || message.kind == Message::Kind::rp_job;
}

[[gnu::noinline]] void trace_job(Kind kind, const Message& message, Nanoseconds duration) {
  const Runtime& runtime = *message.unit->runtime;
  const Processor& processor = *message.unit->processor;
  TraceEvent event = runtime.event_for(kind, message);
  event.from = runtime.party_names[processor.party];
  if (kind != Kind::cp_answer) {
    std::swap(event.from, event.to);
  }
  if (processor.is_central) {
    event.detail = processor.design.buffers[message.lane].name;
  }
  event.duration = duration;
  event.server = message.server();
  runtime.trace(event);
}

/// The event of a delayed message.
struct Delivery {
  Message* message;
  Call* call;  // For the event list to prefetch.

  void operator()() const { message->unit->runtime->deliver(*message); }
};

}  // namespace

TimeKey Message::start_until(const Simulation& simulation) {
  const Nanoseconds length =
      is_transport(*this) ? unit->runtime->start_transport(*this) : unit->runtime->start(*this);
  return length != none ? simulation.now_key() + length : has_declined;
}

double Message::start() {
  const Simulation& simulation = unit->runtime->simulation();
  const TimeKey end = start_until(simulation);
  return end != has_declined ? simulation.time_until(end) : declined;
}

void Message::finish() {
  if (is_transport(*this)) {
    unit->runtime->finish_transport(*this);
  } else {
    unit->runtime->finish(*this);
  }
}

double Message::interrupt(double left) {
  if (unit->runtime->observer != nullptr) {
    trace_job(TraceEvent::Kind::interrupted, *this, std::llround(left * 1e9));
  }
  return left;
}

void Message::resume(double left) {
  if (unit->runtime->observer != nullptr) {
    trace_job(TraceEvent::Kind::resumed, *this, std::llround(left * 1e9));
  }
}

void Runtime::set_default_fields(Message& message) const {
  double* value = message.fields();
  for (const Field& field : model.signals[message.signal].fields) {
    *value++ = field.initial;
  }
}

/// Among many calls, one that wakes up has nothing left in the cache. The event list has fetched the calls
/// that wake next. This follows their pointers a step at a time, for all at once so that the misses overlap.
[[gnu::noinline]] void Runtime::prefetch_waking_calls() {
  std::array<const Message*, 256> timers;
  std::size_t count = 0;
  prefetched_until_ = simulation().look_ahead<Delivery>([&](const Delivery& delivery) {
    if (delivery.call == nullptr) {
      return;
    }
    prefetch(delivery.call->holdings);
    for (const std::size_t offset : layouts_.front().timer_offsets) {
      timers[count] = delivery.call->first_leg().timer_at(offset);
      count += timers[count] != nullptr && count + 1 < timers.size() ? 1 : 0;
    }
  });
  for (const Message* timer : std::span{timers}.first(count)) {
    prefetch(timer, sizeof(Message) / cache_line);
  }
  for (const Message* timer : std::span{timers}.first(count)) {
    if (timer->where == Message::Where::delayed) {
      simulation().prefetch_event(timer->event);
    }
  }
}

[[gnu::always_inline]] inline void Runtime::deliver(Message& message) {
  if (live_calls_ > many_calls && now() > prefetched_until_) [[unlikely]] {
    prefetch_waking_calls();
  }
  if (message.via == none) {
    arrive(message);
  } else {
    send_over_link(message);
  }
}

/// post(), for the one place where its call costs too much.
[[gnu::always_inline]] inline void Runtime::route(Message& message, bool at_once) {
  if (message.where == Message::Where::withdrawn) [[unlikely]] {
    dispose(message);
  } else if (directs_messages) [[unlikely]] {
    direct(message);
  } else if (message.kind == Message::Kind::rp_job) {
    send_to_regional(message);
  } else if (message.is_delayed || !at_once) {
    const Nanoseconds due = now() + message.delay;
    message.where = Message::Where::delayed;
    message.event = simulation().schedule_key(due, Delivery{&message, message.call});
  } else if (message.via == none) {
    arrive(message);
  } else {
    send_over_link(message);
  }
}

void Runtime::post(Message& message, bool at_once) {
  route(message, at_once);
}

void Runtime::arrive(Message& message) {
  Unit& unit = *message.unit;
  Call* call = message.call;
  const Reception reception = message.signal != none ? unit.receptions[message.signal] : Reception{};
  message.where = Message::Where::arrived;
  if (message.kind != Message::Kind::continuous) [[likely]] {
    ++counts_.signals;
    message.lane = reception.buffer;
    if (call != nullptr) {
      if (call->id == 0) [[unlikely]] {
        begin_call(*call, message.origin);
      }
      call->last_unit = &unit;
      call->last_signal = message.signal;
      if (reception.is_measured) {
        measure_arrival(message);
      }
    }
    if (observer != nullptr) [[unlikely]] {
      trace_message(static_cast<Kind>(message.kind), message);
    }
  } else if (unit.native != nullptr) {
    grant_to_process(message);
    return;
  }
  message.instance = &instance_of(unit, call);
  if (unit.processor == nullptr) {
    run_without_processor(message);
    return;
  }
  Processor& processor = *unit.processor;
  const bool continues =
      reception.is_direct && answering_ != nullptr && answering_->unit->processor == &processor;
  message.lane = continues ? answering_->lane : message.lane;
  message.level = processor.buffers[message.lane].level;
  if (continues) [[unlikely]] {
    note_waiting(message);
    processor.station.submit_continuation(message);
  } else if (processor.has_room(message.lane)) [[likely]] {
    note_waiting(message);
    processor.station.submit(message);
  } else if (answering_ != nullptr && answering_->unit->processor == &processor) {
    message.where = Message::Where::outbox;
    overflow_.push_back(message);
  } else {
    enqueue_at_full(message, processor);
  }
}

/// Once all that a job sent has arrived, other free servers take their pick, which may make room for the
/// rest.
[[gnu::noinline]] void Runtime::enqueue_overflow(Processor& processor) {
  // In the order of service, so that none is let in for a server which a later one then takes.
  for (int lane = 0; !overflow_.empty(); ++lane) {
    for (Job* later = overflow_.front(); later != nullptr;) {
      Job& job = *std::exchange(later, later->next);
      if (job.lane == lane) {
        overflow_.remove(job);
        processor.station.start_on_other_servers();
        enqueue_at_full(static_cast<Message&>(job), processor);
      }
    }
  }
}

[[gnu::noinline]] void Runtime::enqueue_at_full(Message& message, Processor& processor) {
  if (message.where == Message::Where::withdrawn) {
    dispose(message);
    return;
  }
  message.where = Message::Where::arrived;
  // A continuous signal is a condition, which cannot be lost.
  switch (message.kind == Message::Kind::continuous
              ? Admission::enters
              : processor.admit(message, would_have_turn(*message.instance))) {
    case Admission::enters:
      note_waiting(message);
      processor.station.submit(message);
      break;
    case Admission::asks_again:
      message.where = Message::Where::delayed;
      message.event = simulation().schedule_key(
          now(), [this, &message] { enqueue_at_full(message, *message.unit->processor); });
      break;
    case Admission::is_dropped:
      ++processor.dropped[message.lane];
      drop(message, processor.model.name);
      break;
  }
}

[[gnu::noinline]] void Runtime::drop(Message& message, std::string_view where) {
  if (observer != nullptr) {
    TraceEvent event = event_for(Kind::dropped, message);
    event.detail = where;
    trace(event);
  }
  if (message.is_revocable()) {
    detach(message);
  }
  dispose(message);
}

/// The rule for this column in the instance's present state, or `none`.
[[gnu::always_inline]] inline int Runtime::select_rule(Message& message, int column) {
  Unit& unit = *message.unit;
  const int first = unit.code.table[message.instance->state * unit.width + column];
  if (first != none && unit.code.rules[first].when == nullptr) [[likely]] {
    return first;
  }
  return look_up(unit, *message.instance, message.call, &message, column);
}

/// Matches a message whose turn has come. True if it has a transition; otherwise pass_over must follow.
[[gnu::always_inline]] inline bool Runtime::take_up(Message& message) {
  Unit& unit = *message.unit;
  if (now() != instant_) {
    instant_ = now();
    steps_left_ = steps_per_instant + steps_per_call * live_calls_;
  }
  if (--steps_left_ < 0 || message.call == nullptr) [[unlikely]] {
    guard_against_loop(message);
  }
  if (message.instance->backlog != 0) [[unlikely]] {
    leave_backlog(message);
  }
  if (unit.native != nullptr) [[unlikely]] {
    message.rule = offer_to_native(message);
    return message.rule >= 0;
  }
  if (message.kind != Message::Kind::continuous) [[likely]] {
    message.rule = select_rule(message, unit.columns[message.signal]);
  } else {
    const bool is_overtaken = backlogs_[message.instance->backlog].waiting != 0;
    message.rule = is_overtaken ? none : select_rule(message, unit.block->continuous_column());
  }
  return message.rule != none && unit.code.rules[message.rule].kind == RuleKind::transition;
}

[[gnu::always_inline]] inline Nanoseconds Runtime::service_time(Message& message, Processor& processor) {
  Unit& unit = *message.unit;
  if (!processor.is_central) {
    return evaluate_delay(*unit.node, processor.design.delay, message.call);
  }
  if (unit.native == nullptr) [[likely]] {
    const RuleCode& rule = unit.code.rules[message.rule];
    const double fixed = rule.cp * processor.instruction_time;
    if (rule.cp_formula == nullptr && rule.cp >= 0 && fixed <= longest_time) [[likely]] {
      return Step::to_delay(fixed);
    }
  }
  return computed_service_time(message, processor);
}

/// Most signals find their instance free, and a transition with no condition and a fixed cost.
[[gnu::always_inline]] inline Nanoseconds Runtime::start(Message& message) {
  Unit& unit = *message.unit;
  Instance& instance = *message.instance;
  if (!unit.is_plain || instance.is_busy || instance.backlog != 0 || message.call == nullptr ||
      observer != nullptr) [[unlikely]] {
    return start_in_full(message);
  }
  const int rule = unit.code.table[instance.state * unit.width + unit.columns[message.signal]];
  // A job that takes time cannot be part of a loop at one instant.
  if (rule == none || unit.rule_uses[rule].fixed_service == 0 || message.is_revocable()) [[unlikely]] {
    return start_in_full(message);
  }
  instance.is_busy = true;
  message.rule = rule;
  message.service = unit.rule_uses[rule].fixed_service;
  return message.service;
}

[[gnu::noinline]] Nanoseconds Runtime::start_in_full(Message& message) {
  Unit& unit = *message.unit;
  Instance& instance = *message.instance;
  if ((instance.is_busy || instance.backlog != 0) && !has_turn(message)) [[unlikely]] {
    return none;
  }
  if (!take_up(message)) [[unlikely]] {
    Call* call = message.call;
    unit.processor->station.withdraw(message);
    pass_over(message);
    offer_next(unit, instance, call);
    let_go(call);
    return none;
  }
  instance.is_busy = true;
  if (message.is_revocable()) {
    detach(message);
  }
  message.service = service_time(message, *unit.processor);
  if (observer != nullptr) [[unlikely]] {
    trace_job(Kind::cp_job, message, message.service);
  }
  return message.service;
}

/// The actions run, then the state changes, and only then does what they sent leave.
[[gnu::always_inline]] inline void Runtime::run_transition(Message& message, bool sends_at_once) {
  Unit& unit = *message.unit;
  Instance& instance = *message.instance;
  Step step{unit, instance, message.call, &message};
  ++unit.rule_uses[message.rule].count;
  if (unit.native != nullptr) [[unlikely]] {
    run_native(step);
  } else {
    const RuleCode& rule = unit.code.rules[message.rule];
    step.running = message.rule;
    step.next_state = rule.next;
    if (rule.run != nullptr) {
      step.guarded([&] { rule.run(step); });
    }
    if (observer != nullptr || instance.backlog != 0) [[unlikely]] {
      change_state(step);
    } else if (step.next_state != none) {
      instance.state = static_cast<std::uint16_t>(step.next_state);
    }
  }
  instance.is_busy = false;
  for (Job* job = step.outbox.front(); job != nullptr;) {
    route(static_cast<Message&>(*std::exchange(job, job->next)), sends_at_once);
  }
}

void Runtime::change_state(Step& step) {
  Instance& instance = *step.instance();
  if (step.next_state == none || step.next_state == instance.state) {
    return;
  }
  Unit& unit = *step.unit();
  if (observer != nullptr) [[unlikely]] {
    trace_state(step, unit.block->states[instance.state], unit.block->states[step.next_state]);
  }
  instance.state = static_cast<std::uint16_t>(step.next_state);
  if (instance.backlog != 0) [[unlikely]] {
    reoffer_saved(unit, instance);
  }
}

[[gnu::noinline]] void Runtime::trace_state(const Step& step, std::string_view left,
                                            std::string_view entered) const {
  const std::string_view block = party_names[step.unit()->party];
  trace({.kind = Kind::state,
         .call = step.current_call() != nullptr ? step.current_call()->id : 0,
         .name = entered,
         .from = block,
         .to = block,
         .detail = left,
         .cause = step.message() != nullptr ? step.message()->serial : 0});
}

[[gnu::always_inline]] inline void Runtime::finish(Message& message) {
  Unit& unit = *message.unit;
  if (observer != nullptr) [[unlikely]] {
    trace_job(Kind::cp_answer, message, message.service);
  }
  const bool is_central = unit.processor->is_central;
  if (is_central) {
    unit.rule_uses[message.rule].cp_time += message.service;
    if (message.call != nullptr) {
      message.call->cp_time += message.service;
    }
    answering_ = &message;
  }
  run_transition(message, is_central);
  answering_ = nullptr;
  if (message.instance->backlog != 0 || unit.has_continuous) [[unlikely]] {
    offer_next(unit, *message.instance, message.call);
  }
  if (!overflow_.empty()) [[unlikely]] {
    enqueue_overflow(*unit.processor);
  }
  dispose(message);
}

[[gnu::noinline]] void Runtime::run_without_processor(Message& first) {
  Unit& unit = *first.unit;
  Instance& instance = *first.instance;
  // The first message's call is let go last, since the instance may be part of it.
  Call* first_call = first.call;
  note_waiting(first);
  bool is_first = true;
  for (Message* message = &first; message != nullptr; is_first = false) {
    Call* call = message->call;
    if (take_up(*message)) {
      if (message->is_revocable()) {
        detach(*message);
      }
      if (directs_messages && unit.block->processor != none) [[unlikely]] {
        director->spend(
            service_time(*message, processors[unit.node->model.processors[unit.block->processor].first]));
      }
      run_transition(*message, false);
      discard(*message);
    } else {
      pass_over(*message);
    }
    if (!is_first) {
      let_go(call);
    }
    message =
        instance.backlog != 0 || unit.has_continuous ? next_in_line(unit, instance, first_call) : nullptr;
  }
  let_go(first_call);
}

}  // namespace telsim::detail
