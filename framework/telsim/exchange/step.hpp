#pragma once

#include <initializer_list>

#include <telsim/exchange/runtime.hpp>

namespace telsim::detail {

/// Those of `choose`, from a braced list or from memory.
struct Weights : std::span<const double> {
  using span::span;
  Weights(std::initializer_list<double> list) : span{list.begin(), list.size()} {}
};

/// What a transition can see and do. Actions and expressions are lowered to calls of these functions, which
/// the interpreter makes and the generator writes. One that is `noexcept` may be called in any order. Misuse
/// throws UsageError, which guarded() turns into a RunError with the place.
class Step {
 public:
  /// Outside any block: in a source, or the delay of a processor or link.
  Step(Runtime& runtime, Node& node, Call* call) : runtime_{runtime}, node_{node}, call_{call} {}
  Step(Unit& unit, Instance& instance, Call* call, Message* message)
      : runtime_{*unit.runtime},
        node_{*unit.node},
        call_{call},
        unit_{&unit},
        instance_{&instance},
        message_{message} {
    element = unit.individual_of(instance);
  }

  template <class Work>
  auto guarded(const Work& work) {
    try {
      return work();
    } catch (const UsageError& error) {
      fail(error.what());
    }
  }
  [[noreturn]] void fail(std::string_view what) const;

  /// Says which rule, formula or routine is run, and where it starts in the spec.
  void enter(int code, int site) {
    running = code;
    first_site_ = site;
    site_offset_ = 0;
  }
  /// Says which of its sites is at work.
  void at(int offset) { site_offset_ = offset; }

  // Values.
  double parameter(ParameterId id) const noexcept { return node_.parameters[id]; }
  double table(ParameterId id, double which) const;
  double table_count(ParameterId id) const noexcept {
    return static_cast<double>(node_.model.parameters.tables[id].size());
  }
  double variable(VariableId id) const noexcept { return instance_->variables()[id]; }
  double call_variable(CallVariableId id) const { return runtime_.calls.variables_of(call("call.X"))[id]; }
  double field(FieldId id) const noexcept { return message_->fields()[id]; }
  double now() const noexcept;
  double index() const noexcept { return element; }
  double call_id() const { return static_cast<double>(call("call.id").id); }
  bool sender_is(PartyId id) const noexcept { return message_->sender == id; }
  double sender_index() const noexcept { return message_->sender_element; }
  double pool_free(PoolId id, double which) const { return static_cast<double>(group_at(id, which).free()); }
  double pool_busy(PoolId id, double which) const { return static_cast<double>(group_at(id, which).busy); }
  double pool_queue(PoolId id, double which) const {
    return static_cast<double>(group_at(id, which).waiting());
  }
  double pool_size(PoolId id, double which) const { return static_cast<double>(group_at(id, which).size); }
  double pool_count(PoolId id) const noexcept { return runtime_.pools[node_.model.pools[id]].model.count; }
  double pool_least_loaded(PoolId id) const {
    runtime_.pools.begin_due_shift(node_.model.pools[id]);
    return runtime_.pools.least_loaded(node_.model.pools[id]);
  }
  double processor_servers(ProcessorId id, double which) const;
  double processor_least_loaded(ProcessorId id) const noexcept;
  double processor_queue(ProcessorId id, double which) const;
  double processor_busy_time(ProcessorId id, double which) const;
  bool processor_up(ProcessorId id, double which) const;
  double processor_count(ProcessorId id) const noexcept { return node_.model.processors[id].count; }
  bool port_up(PortId id) const { return is_up(only_link(id)); }
  bool link_up(PortId id, double which) const { return is_up(link_at(id, which)); }
  double port_count(PortId id) const noexcept { return static_cast<double>(node_.model.ports[id].size()); }
  double draw(StreamId id, Distribution distribution, const DrawArguments& arguments) {
    if (runtime_.director == nullptr) [[likely]] {
      if (distribution == Distribution::exponential) {
        return node_.streams[id].exponential(arguments[0]);
      }
      if (distribution == Distribution::chance) {
        return node_.streams[id].chance(arguments[0]) ? 1 : 0;
      }
    }
    return draw_any(id, distribution, arguments);
  }

  // table_draws.cpp
  double pick(StreamId id, ParameterId weights);
  double empirical(StreamId id, ParameterId values);
  double histogram(StreamId id, ParameterId edges, ParameterId weights);

  // Which element an action is for. `index: all` selects them all, and then each in turn.
  void select(double which) noexcept { selection_ = which; }
  void select_all() noexcept { selection_ = all_elements; }
  bool select_next_individual(PartyId block) noexcept { return select_next(node_.units[block].count); }
  bool select_next_link(PortId id);
  double selected() const noexcept { return selection_; }

  // The call that signals are composed for, where that is not the present one.
  void spawn() { other_call_ = &runtime_.calls.make(node_); }
  /// False if that call has ended, so that `signal` comes too late.
  bool find_call(SignalId signal, double id);
  Call* other_call() const { return other_call_; }

  // A signal is composed as the draft, with its fields at their defaults; then filled in; and then sent.
  void compose(SignalId id) { compose_for(id, call_); }
  void compose_for_other_call(SignalId id) { compose_for(id, other_call_); }
  void set_field(FieldId id, double value) noexcept { draft().fields()[id] = value; }
  void set_spawned(CallVariableId id, double value) noexcept {
    runtime_.calls.variables_of(*other_call_)[id] = value;
  }
  void delay(double duration) {
    draft().delay = to_delay(duration);
    draft().is_delayed = true;
  }
  void send_draft(PartyId block) {
    draft().unit = &node_.units[block];
    dispatch(draft());
  }
  void send_to_individual(PartyId block, double which);

  void send_to_self() {
    address(draft(), *unit_, element);
    dispatch(draft());
  }

  void reply();
  void send_out(PortId id) { send_by(only_link(id)); }
  void send_over(PortId id, double which) { send_by(link_at(id, which)); }
  /// The draft is the answer; its signal is `none` for a job that is not answered.
  void order(SignalId job, ProcessorId id, double which);
  void send(SignalId id, PartyId block) {
    compose(id);
    send_draft(block);
  }

  // The other actions.
  void set(VariableId id, double value) noexcept { instance_->variables()[id] = value; }
  void set_in_call(CallVariableId id, double value) {
    runtime_.calls.variables_of(call("call.X"))[id] = value;
  }
  /// The branch to take.
  int choose(StreamId id, Weights weights);
  void start(TimerId id);
  void start_after(TimerId id, double duration) { start_for(id, to_delay(duration)); }
  void stop(TimerId id);
  // step_pools.cpp. Any seizure but the plainest is first asked for, term by term.
  bool seize(PoolId id) { return runtime_.pools.seize_one(node_.model.pools[id], holder("seize")); }
  void release(PoolId id) { release_from({&node_.model.pools[id], 1}); }
  void ask(PoolId id) { runtime_.pools.ask(node_.model.pools[id]); }
  void or_else(PoolId id);
  void ask_element(double which);
  void ask_devices(double count);
  void ask_to_leave(double count);
  void ask_with_priority(double priority);
  void ask_to_preempt(SignalId signal) noexcept { runtime_.pools.demand().preempt = signal; }
  bool seize_asked() { return runtime_.pools.seize(holder("seize"), nullptr); }
  void seize_asked_or_wait(SignalId grant);
  void release_asked() { release_from(runtime_.pools.demand().pools); }
  void resize_pool(PoolId id, double size);
  void resize_processor(ProcessorId id, double servers);
  Holder holder(const char* need) { return {call(need), *unit_, element, outbox}; }
  void next(StateId id) noexcept { next_state = id; }
  void outcome(OutcomeId id);
  void record(MeasureId id, double value);
  void require(double holds) const {
    if (holds == 0) [[unlikely]] {
      fail("this assertion does not hold; mend what led here, or the condition if it is too strict");
    }
  }
  void native(NativeActionId id) { runtime_.natives.run_action(*this, id); }

  /// A whole number of nanoseconds.
  [[gnu::always_inline]] static Nanoseconds to_delay(double duration) {
    if (!(duration >= 0 && duration <= longest_time)) [[unlikely]] {
      reject_delay(duration);
    }
    // NOLINTNEXTLINE(bugprone-incorrect-roundings): never negative, and llround is a library call
    return static_cast<Nanoseconds>(duration < 0x1p52 ? duration + 0.5 : duration);
  }

  Runtime& runtime() const { return runtime_; }
  Node& node() const { return node_; }
  Unit* unit() const { return unit_; }
  Instance* instance() const { return instance_; }
  Message* message() const { return message_; }
  Message& draft() const {
    assert(draft_ != nullptr);
    return *draft_;
  }
  Call* current_call() const { return call_; }
  Call& call(const char* need) const {
    if (call_ == nullptr) [[unlikely]] {
      reject_without_call(need);
    }
    return *call_;
  }
  double formula(int index);
  Nanoseconds formula_as_delay(int index);
  void routine(int index) {
    enter(index, node_.design.routines[index].site);
    node_.code.routines[index](*this);
  }
  /// Something that this transition causes in its block.
  void trace(TraceEvent event) const;

  /// What it has sent, in order. It leaves when the transition is over.
  IntrusiveList<Job> outbox;
  int next_state = none;
  int running = none;  ///< For the interpreter.
  int element = 0;     ///< What `index` reads.
  /// Of a step outside any block: its party in the design, and in traces.
  int sender = none;
  int origin = none;

 private:
  static constexpr double all_elements = -std::numeric_limits<double>::infinity();

  [[noreturn]] static void reject_delay(double duration);
  [[noreturn]] static void reject_without_call(const char* need);
  [[noreturn]] void reject_callless_signal(const Message& message) const;

  [[gnu::always_inline]] void compose_for(int signal, Call* call) {
    draft_ = &runtime_.messages.make(signal, call);
    draft_->sender = unit_ != nullptr ? unit_->index : sender;
    draft_->sender_element = element;
    draft_->origin = own_party();
  }

  int own_party() const { return unit_ != nullptr ? unit_->first_party + element : origin; }

  bool select_next(std::size_t count) {
    selection_ = std::max(selection_ + 1, 0.0);
    return selection_ < static_cast<double>(count);
  }

  void dispatch(Message& message) {
    if (message.call == nullptr && message.unit->shared == nullptr) [[unlikely]] {
      reject_callless_signal(message);
    }
    if (runtime_.is_traced) [[unlikely]] {
      trace_sent(message);
    }
    outbox.push_back(message);
  }

  template <class Use>
  auto with_formula(int index, const Use& use);
  void start_for(int timer, Nanoseconds length);
  void trace_sent(Message& message) const;
  bool reads_as_up(Decision::Kind kind, int subject, int failures) const;
  double draw_any(int stream, Distribution distribution, const DrawArguments& arguments);
  const DeviceGroup& group_at(int pool, double which) const {
    const int index = node_.model.pools[pool];
    runtime_.pools.begin_due_shift(index);
    return runtime_.pools.group(index, which == 0 ? 0 : element_of(index, which));
  }
  int element_of(int pool, double which) const;
  void release_from(std::span<const int> pools);
  std::size_t weighted_index(int stream, int weights);
  Processor& processor_at(int processor, double which) const;
  const Attachment& only_link(int port) const;
  const Attachment& link_at(int port, double which) const;
  bool is_up(const Attachment& attachment) const;
  void send_by(const Attachment& attachment);

  Runtime& runtime_;
  Node& node_;
  Call* call_;
  Unit* unit_ = nullptr;
  Instance* instance_ = nullptr;
  Message* message_ = nullptr;
  Message* draft_ = nullptr;
  // Each is written before it is read.
  Call* other_call_;
  double selection_;
  int first_site_ = none;  // In C++ code there is only the block's own.
  int site_offset_ = 0;
};

}  // namespace telsim::detail
