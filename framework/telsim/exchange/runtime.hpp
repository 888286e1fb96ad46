#pragma once

#include <deque>
#include <functional>
#include <map>
#include <set>

#include <telsim/exchange/backlog.hpp>
#include <telsim/exchange/director.hpp>
#include <telsim/exchange/equipment.hpp>
#include <telsim/exchange/guest.hpp>
#include <telsim/exchange/results.hpp>
#include <telsim/exchange/spec.hpp>
#include <telsim/exchange/trace.hpp>
#include <telsim/summary/queued.hpp>
#include <telsim/summary/reported.hpp>

namespace telsim {

class Transition;

namespace detail {

class Failures;
class NameIndex;
class Traffic;

/// The message layer: what a signal, a timer, a save and a seizure mean, for every kind of block.
/// Its functions are spread over files by subject, as marked below.
class Runtime final : public Component, public Reported, public Queued {
 public:
  struct Options {
    /// Without it there are neither calls from the sources nor failures.
    bool has_traffic = true;
    /// No time passes: transitions run as messages arrive, and the director says when that is.
    bool directs_messages = false;
    Director* director = nullptr;
    Observer* observer = nullptr;
  };

  // runtime.cpp
  /// `spec` must outlive it.
  Runtime(Simulation& simulation, const Spec& spec, const Options& options);
  ~Runtime() override;
  void reset_statistics() override;
  Nanoseconds now() const { return simulation().now_key(); }
  /// Runs the shared blocks' `init`. The constructor schedules this, unless it directs_messages.
  void initialise();
  /// A signal of a shared block's `periodic`, ready to arrive.
  Message& make_tick(Unit& unit, int signal);
  /// Evaluates a design's formula outside any transition.
  double evaluate(Node& node, int formula);
  Nanoseconds evaluate_delay(Node& node, int formula, Call* call = nullptr, int element = 0) {
    const Nanoseconds fixed = node.fixed_delays[formula];
    return fixed != none ? fixed : work_out_delay(node, formula, call, element);
  }
  /// `who` completes "at time 1s, call 4, ...".
  [[noreturn]] void fail(Place place, const Call* call, std::string_view who, std::string_view what) const;
  void trace(TraceEvent event) const;
  void trace_message(TraceEvent::Kind kind, const Message& message) const;
  TraceEvent event_for(TraceEvent::Kind kind, const Message& message) const;

  // calls.cpp
  Call& make_call(Node& node);
  /// Without the initial values that are drawn or worked out.
  Call& make_blank_call(const Node& node);
  static Leg& add_blank_leg(Leg& last, Node& node);
  /// Counts it and makes its blocks' variables, which may read the call's: those must be set by now.
  void begin_call(Call& call, int party);
  double* variables_of(Call& call) const {
    return reinterpret_cast<double*>(reinterpret_cast<std::byte*>(&call) + call_variables_at_);
  }
  Leg& leg_of(Call& call, Node& node);
  Instance& instance_of(const Unit& unit, Call* call) {
    if (unit.shared != nullptr) {
      return *unit.shared;
    }
    return (unit.is_in_first_node ? call->first_leg() : leg_of(*call, *unit.node)).instance_at(unit.offset);
  }
  void let_go(Call* call) {
    if (call != nullptr && --call->under_way == 0) {
      end_call(*call);
    }
  }
  /// Frees a call's memory and saved signals, and counts nothing.
  void discard_call(Call& call);

  // stalls.cpp
  /// For the end of a run: counts the calls that can never go on as stalled, and frees nothing for them.
  /// Each count replaces the one before.
  void count_deadlocks(bool is_traced = true);

  // dispatch.cpp
  [[gnu::always_inline]] Message& make_message(int signal, Call* call) {
    if (++live_messages_ > most_messages_) [[unlikely]] {
      fail_overloaded(most_messages_, "messages are");
    }
    auto* message = new (messages_.take()) Message;
    message->signal = signal;
    message->call = call;
    if (call != nullptr) {
      ++call->under_way;
    }
    if (has_fields_ && signal != none) {
      set_default_fields(*message);
    }
    return *message;
  }
  /// Frees a message without letting go of its call.
  void discard(Message& message) {
    --live_messages_;
    messages_.give_back(&message);
  }
  [[gnu::always_inline]] void dispose(Message& message) {
    Call* call = message.call;
    discard(message);
    let_go(call);
  }
  /// Sends a finished message on its way. `at_once` is for what a CP answer or a source sends.
  void post(Message& message, bool at_once);
  /// A delayed message is due.
  void deliver(Message& message);
  void arrive(Message& message);
  /// The job's service time, or `none` if it is declined.
  Nanoseconds start(Message& message);
  void finish(Message& message);
  void drop(Message& message, std::string_view where);

  // backlog.cpp
  Backlog& backlog_of(Instance& instance);
  /// Takes back a timeout or a grant that its block has not taken up, wherever it is.
  void withdraw(Message& message);

  // transport.cpp
  void send_to_regional(Message& job);
  void send_over_link(Message& message);
  /// Loses what waits for a link that has failed, and what is being sent.
  void empty_transmitters(Link& link);
  Nanoseconds start_transport(Message& message);
  void finish_transport(Message& message);

  // pools.cpp
  /// Tries to take a device. If there is none and `awaited` is given, that message joins the queue.
  bool seize(int pool, Call& call, const Unit& unit, Message* awaited);
  /// False if the call neither holds nor awaits one. A signal to the next in the queue goes to `outbox`.
  bool release(int pool, Call& call, const Unit& unit, IntrusiveList<Job>& outbox);
  void grant_waiting(int pool, IntrusiveList<Job>& outbox);
  /// Unlinks and frees a holding, and returns its pool.
  int give_back(Holding*& link);
  void add_holding(Call& call, int pool, Message* grant, bool is_held);
  void post_all(IntrusiveList<Job>& outbox, bool at_once) {
    while (Job* job = outbox.pop_front()) {
      post(static_cast<Message&>(*job), at_once);
    }
  }

  // metrics.cpp
  Sample sample_of(const Metric& metric) const;
  std::vector<Quantiles::Bin> distribution_of(int measure) const;
  RunResult result() const;
  void visit_queues(const QueueVisitor& visit) const override;
  double population() const override;
  std::int64_t in_progress() const { return calls_in_progress_; }
  std::uint64_t calls_ended() const { return counts_.finished + counts_.stalls.count; }

  // section.cpp
  void write_section(std::ostream& out) const override;

  // native_dispatch.cpp
  /// Counts and traces a signal that reached a block of processes, and that none of them took.
  void discard_unread(Unit& unit, Call* call, const Message& arrived);

  const Model& model;
  Observer* observer;
  Director* director;
  const bool directs_messages;
  std::deque<Node> nodes;
  std::deque<Processor> processors;
  std::vector<Pool> pools;
  std::vector<Link> links;
  std::vector<Measure> measures;
  std::vector<std::string> party_names;
  std::vector<std::vector<std::function<void(Transition&)>>> native_actions;  ///< By design.
  std::unique_ptr<Traffic> traffic;
  std::unique_ptr<NameIndex> names;  ///< Made when C++ first asks for something by name.
  IntrusiveList<Guest> guests;
  std::deque<CpUse> cp_by_task;  ///< What processes have taken of the central processors.
  std::uint32_t last_serial = 0;
  std::uint64_t last_call_id = 0;
  /// With no duration to end the run, activity that no call will ever follow is an error.
  bool runs_until_idle = false;

 private:
  struct OutcomeCount {
    std::uint64_t calls = 0;
    double cp_time = 0;
  };
  struct Stalls {
    std::uint64_t count = 0;
    std::map<std::tuple<int, int, int, std::string>, Incident> kinds;
  };
  struct Counts {
    std::uint64_t started = 0;
    std::uint64_t finished = 0;
    std::uint64_t signals = 0;
    std::uint64_t unhandled = 0;
    std::vector<OutcomeCount> outcomes;
    Stalls stalls;
    Stalls deadlocks;  // These calls are still there.
    std::map<std::tuple<int, int, int>, Incident> unhandled_signals;
  };

  // Transitions at one instant that are taken for a loop: a burst of calls gets more.
  static constexpr std::int64_t steps_per_instant = 1'000'000;
  static constexpr std::int64_t steps_per_call = 1'000;
  static constexpr std::int64_t most_steps_without_calls = 20'000'000;
  static constexpr std::int64_t many_calls = 2'000;
  // In Message::rule, for a native block.
  static constexpr int native_saves = -2;
  static constexpr int native_ignores = -3;

  // runtime.cpp
  void build_equipment();
  Nanoseconds work_out_delay(Node& node, int formula, Call* call, int element);
  int add_party(std::string name);
  void run_routine(Unit& unit, Instance& instance, Call* call, int routine);
  [[noreturn]] void fail_overloaded(std::int64_t limit, std::string_view what) const;
  std::string_view signal_name(int signal) const;
  Incident incident_at(const Unit& unit, Instance& instance, int signal, const Call* call) const;

  // calls.cpp
  void count_call(Call& call, int party);
  void set_up(Leg& leg, Call& call);
  void end_call(Call& call);
  void measure_arrival(const Message& message);

  // stalls.cpp
  void report_stall(Call& call, const Unit* stuck);
  void count_deadlock(Call& call, const Message* waiting, bool is_traced);
  Incident& count_stall(Stalls& stalls, Call& call, const Unit& unit, const std::string& detail,
                        bool is_traced);

  // metrics.cpp
  Counters counters_of(const Metric& metric) const;

  // dispatch.cpp
  void set_default_fields(Message& message) const;
  void prefetch_waking_calls();
  void route(Message& message, bool at_once);
  void enqueue_overflow(Processor& processor);
  void enqueue_at_full(Message& message, Processor& processor);
  void run_without_processor(Message& first);
  Nanoseconds start_in_full(Message& message);
  bool take_up(Message& message);
  int select_rule(Message& message, int column);
  Nanoseconds service_time(Message& message, Processor& processor);
  void run_transition(Message& message, bool sends_at_once);
  void change_state(Step& step);
  void trace_state(const Step& step, std::string_view left, std::string_view entered) const;

  // rules.cpp
  int look_up(Unit& unit, Instance& instance, Call* call, Message* message, int column);
  void pass_over(Message& message);
  void count_unhandled(const Message& message);
  Nanoseconds computed_service_time(Message& message, const Processor& processor);
  void guard_against_loop(const Message& message);

  // backlog.cpp
  void note_waiting(Message& message) {
    if (message.unit->watches_queue) [[unlikely]] {
      watch(message);
    }
  }
  void watch(Message& message);
  Message* first_in_line(Backlog& backlog);
  void offer_saved(Backlog& backlog);
  bool would_have_turn(const Instance& instance) const;
  bool has_turn(Message& message);
  void leave_buffer(Message& message);
  /// A revocable message is taken up or lost, so its timer or Holding forgets it.
  static void detach(Message& message);
  void leave_backlog(Message& message);
  void save(Message& message);
  void reoffer_saved(Unit& unit, Instance& instance);
  Message* next_in_line(Unit& unit, Instance& instance, Call* call);
  void offer_next(Unit& unit, Instance& instance, Call* call);
  void free_backlog(Instance& instance);

  // transport.cpp
  void reach_regional(Message& job);
  void enter_network(Message& message);
  Nanoseconds link_delay(const Message& message);
  void propagate(Message& message);
  void leave_link(Message& message);
  bool is_lost(Message& message);
  void lose(Message& message);
  void direct(Message& message);

  // pools.cpp
  void trace_pool(TraceEvent::Kind kind, int pool, const Call& call, const Unit& unit) const;

  // native_dispatch.cpp
  void bind_natives(const Natives& natives);
  int offer_to_native(Message& message);
  void run_native(Step& step);
  static void grant_to_process(Message& grant);
  static void end_native(Unit& unit, Instance& instance);
  static int state_number(const Unit& unit, Instance& instance);
  static std::string state_name(const Unit& unit, Instance& instance);

  RecordPool messages_;
  RecordPool calls_{0};
  RecordPool holdings_{sizeof(Holding)};
  std::size_t call_variables_at_ = 0;
  bool has_fields_ = false;
  std::int64_t live_messages_ = 0;
  std::int64_t most_messages_;
  std::int64_t live_calls_ = 0;  // Also those that are spawned and have not yet started.
  std::int64_t calls_in_progress_ = 0;
  const Message* answering_ = nullptr;  // The CP job whose signals are being sent.
  IntrusiveList<Job> overflow_;         // Those of them that have found a buffer of its processor full.

  Nanoseconds prefetched_until_ = -1;
  Nanoseconds instant_ = -1;
  std::int64_t steps_left_ = 0;
  std::int64_t steps_without_calls_ = 0;

  double native_instructions_ = 0;                  // What the native block last asked has answered.
  std::set<std::string, std::less<>> trace_texts_;  // Keeps alive the texts that trace events point to.
  double since_ = 0;
  Counts counts_;
  std::deque<Layout> layouts_;
  std::deque<Backlog> backlogs_{1};
  std::vector<std::uint32_t> free_backlogs_;
  std::vector<std::unique_ptr<NativeUnit>> native_units_;
  std::unique_ptr<Failures> failures_;

  friend class Traffic;
  friend class World;  // Puts back states that it has seen, to explore from them.
};

}  // namespace detail
}  // namespace telsim
