#pragma once

#include <initializer_list>

#include <telsim/exchange/runtime.hpp>

namespace telsim::detail {

/// What a transition can see and do. The interpreter and generated code call the same functions in the
/// same order, which is why their results are the same. Misuse throws UsageError, which guarded() turns
/// into a RunError with the place.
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

  /// Says which line of the spec is at work.
  void at(int site) { site_ = site; }

  double parameter(int index) const { return node_.parameters[index]; }
  double table(int index, double element) const;
  double& variable(int index) { return instance_->variables()[index]; }
  double& call_variable(int index) { return runtime_.variables_of(call("call.X"))[index]; }
  double field(int index) const { return message_->fields()[index]; }
  double now() const;
  double index() const { return element; }
  bool sender_is(int party) const { return message_->sender == party; }
  double sender_index() const { return message_->sender_element; }
  double pool_free(int pool) const;
  double pool_busy(int pool) const;
  double processor_queue(int processor, double which = 0) const;
  double processor_busy_time(int processor, double which = 0) const;
  bool processor_up(int processor, double which = 0) const;
  double processor_count(int processor) const { return node_.model.processors[processor].count; }
  bool port_up(int port) const { return is_up(only_link(port)); }
  bool port_up(int port, double which) const { return is_up(link_at(port, which)); }
  double port_count(int port) const { return static_cast<double>(node_.model.ports[port].size()); }

  double draw(int stream, Distribution distribution, const DrawArguments& arguments) {
    if (runtime_.director == nullptr) [[likely]] {
      if (distribution == Distribution::exponential) {
        return node_.streams[stream].exponential(arguments[0]);
      }
      if (distribution == Distribution::chance) {
        return node_.streams[stream].chance(arguments[0]) ? 1 : 0;
      }
    }
    return draw_any(stream, distribution, arguments);
  }
  /// The branch to take.
  int choose(int stream, std::span<const double> weights);
  int choose(int stream, std::initializer_list<double> weights) {
    return choose(stream, {weights.begin(), weights.size()});
  }

  /// A signal with its fields at their defaults, to be addressed and sent.
  Message& compose(int signal) { return compose_for(signal, call_); }
  void delay(Message& message, double duration) const {
    message.delay = to_delay(duration);
    message.is_delayed = true;
  }
  void send(Message& message, int block) {
    message.unit = &node_.units[block];
    dispatch(message);
  }
  void reply(Message& message);
  void send_out(Message& message, int port) { send_by(message, only_link(port)); }
  void send_out(Message& message, int port, double which) { send_by(message, link_at(port, which)); }
  /// `answer` is from compose(), with `none` for a job that is not answered.
  void order(int job, Message& answer, int processor, double which = 0);
  /// The first signal of a new call.
  Message& compose_spawned(int signal);
  double& spawned_variable(Message& first, int index) { return runtime_.variables_of(*first.call)[index]; }

  void start(int timer);
  void start(int timer, double duration) { start_for(timer, to_delay(duration)); }
  void stop(int timer);
  bool seize(int pool) { return runtime_.seize(node_.model.pools[pool], call("seize"), *unit_, nullptr); }
  void seize_or_wait(int pool, int signal);
  void release(int pool);
  void next(int state) { next_state = state; }
  void outcome(int index);
  void record(int measure, double value);
  void native(int action);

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
  Call* current_call() const { return call_; }
  Call& call(const char* need) const {
    if (call_ == nullptr) [[unlikely]] {
      reject_without_call(need);
    }
    return *call_;
  }
  double formula(int index);
  void routine(int index) {
    running = index;
    node_.code.routines[index](*this);
  }

  /// What it has sent, in order. It leaves when the transition is over.
  IntrusiveList<Job> outbox;
  int next_state = none;
  int running = none;  ///< The rule, formula or routine being run, for the interpreter.
  int element = 0;
  /// Of a step outside any block: its party in the design, and in traces.
  int sender = none;
  int origin = none;

 private:
  [[noreturn]] static void reject_delay(double duration);
  [[noreturn]] static void reject_without_call(const char* need);
  [[noreturn]] void reject_callless_signal(const Message& message) const;

  [[gnu::always_inline]] Message& compose_for(int signal, Call* call) {
    Message& message = runtime_.make_message(signal, call);
    message.sender = unit_ != nullptr ? unit_->index : sender;
    message.origin = unit_ != nullptr ? unit_->party : origin;
    return message;
  }

  void dispatch(Message& message) {
    if (message.call == nullptr && message.unit->shared == nullptr) [[unlikely]] {
      reject_callless_signal(message);
    }
    if (runtime_.observer != nullptr) [[unlikely]] {
      trace_sent(message);
    }
    outbox.push_back(message);
  }

  void start_for(int timer, Nanoseconds length);
  void trace_sent(Message& message) const;
  void trace_own(TraceEvent::Kind kind, std::string_view name, Nanoseconds duration = 0) const;
  bool reads_as_up(Decision::Kind kind, int subject, int failures) const;
  double draw_any(int stream, Distribution distribution, const DrawArguments& arguments);
  Processor& processor_at(int processor, double which) const;
  const Attachment& only_link(int port) const;
  const Attachment& link_at(int port, double which) const;
  bool is_up(const Attachment& attachment) const;
  void send_by(Message& message, const Attachment& attachment);

  Runtime& runtime_;
  Node& node_;
  Call* call_;
  Unit* unit_ = nullptr;
  Instance* instance_ = nullptr;
  Message* message_ = nullptr;
  int site_ = 0;
};

}  // namespace telsim::detail
