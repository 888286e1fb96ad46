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
        message_{message} {}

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
  double variable(VariableId id) const noexcept { return instance_->variables()[id]; }
  double call_variable(CallVariableId id) const { return runtime_.calls.variables_of(call("call.X"))[id]; }
  double field(FieldId id) const noexcept { return message_->fields()[id]; }
  double now() const noexcept;
  double index() const noexcept { return element; }
  bool sender_is(PartyId id) const noexcept { return message_->sender == id; }
  double sender_index() const noexcept { return message_->sender_element; }
  double pool_free(PoolId id) const noexcept { return static_cast<double>(pool_at(id).free()); }
  double pool_busy(PoolId id) const noexcept { return static_cast<double>(pool_at(id).busy.value()); }
  double pool_queue(PoolId id) const noexcept { return static_cast<double>(pool_at(id).waiting.value()); }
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

  // A signal is composed as the draft, with its fields at their defaults; then filled in; and then sent.
  void compose(SignalId id) { compose_for(id, call_); }
  /// The first signal of a new call.
  void compose_spawned(SignalId id) { compose_for(id, &runtime_.calls.make(node_)); }
  void set_field(FieldId id, double value) noexcept { draft().fields()[id] = value; }
  void set_spawned(CallVariableId id, double value) noexcept {
    runtime_.calls.variables_of(*draft().call)[id] = value;
  }
  void delay(double duration) {
    draft().delay = to_delay(duration);
    draft().is_delayed = true;
  }
  void send_draft(PartyId block) {
    draft().unit = &node_.units[block];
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
  bool seize(PoolId id) {
    return runtime_.pools.seize(node_.model.pools[id], call("seize"), *unit_, nullptr);
  }
  void seize_or_wait(PoolId id, SignalId grant);
  void release(PoolId id);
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
  int element = 0;
  /// Of a step outside any block: its party in the design, and in traces.
  int sender = none;
  int origin = none;

 private:
  [[noreturn]] static void reject_delay(double duration);
  [[noreturn]] static void reject_without_call(const char* need);
  [[noreturn]] void reject_callless_signal(const Message& message) const;

  [[gnu::always_inline]] void compose_for(int signal, Call* call) {
    draft_ = &runtime_.messages.make(signal, call);
    draft_->sender = unit_ != nullptr ? unit_->index : sender;
    draft_->origin = unit_ != nullptr ? unit_->party : origin;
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
  const Pool& pool_at(int pool) const { return runtime_.pools[node_.model.pools[pool]]; }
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
  int first_site_ = none;  // In C++ code there is only the block's own.
  int site_offset_ = 0;
};

}  // namespace telsim::detail
