#pragma once

#include <telsim/exchange/runtime.hpp>
#include <telsim/explore/sharing.hpp>

namespace telsim::detail {

/// The real runtime with its messages in our hands: it moves only when told which one arrives next.
/// Its state can be saved and put back, unless the model has native blocks.
class World final : public Director {
 public:
  struct Options {
    std::vector<int> sources;  ///< Each call may come from any of these.
    int calls = 1;
    bool is_timed = false;
    /// When all calls have ended, as many may start again, and a link keeps the order of what different
    /// blocks send. Without it there are more orders, so that a scenario from any release can be played.
    bool is_search = false;
    /// Is told of each message that a move sends.
    std::function<void(const Message&)> on_sent{};
  };

  struct Move {
    enum class Kind : std::uint8_t { initialise, start_call, deliver, drop, tick, grant };
    Kind kind;
    int index;              ///< Of the source, the pending message, the periodic signal or the DeviceGroup.
    bool is_early = false;  ///< A timer or a delayed signal comes while its call has others under way.
  };

  /// Follows the label of a move that has paused.
  static constexpr std::string_view pause_mark = ", paused";

  /// `decider` makes the decisions.
  World(const Spec& spec, const Influence& influence, const Sharing& sharing, Options options,
        Director& decider, Observer& observer);

  /// With `may_pause`, a move stops where others could get in between, and leaves the rest as a move of its
  /// own: the end of a job that has tested what they can change, or the turn of a saved signal. True if it
  /// did. After a RunError the World is of no more use.
  bool make(Move move, bool may_pause = false);

  /// `key` is the same for states that can go on in the same ways; `rest` has what else restore needs.
  void save(std::string& key, std::string& rest);
  void restore(std::string_view key, std::string_view rest);

  /// All calls have ended. Shared blocks may still have moves to make.
  bool is_over() const { return is_initialised_ && calls_to_start_ == 0 && live_calls() == 0; }
  int calls_to_start() const { return calls_to_start_; }
  std::size_t live_calls() const { return runtime_.calls.listed().size(); }
  /// Messages and timers under way, and saved signals.
  std::int64_t live_messages() const { return runtime_.messages.live(); }
  /// Who waits for which pool.
  std::string describe_waits() const;
  Nanoseconds time() const { return clock_ + spent_; }
  Runtime& runtime() { return runtime_; }

  // moves.cpp

  std::vector<Move> moves() const;
  /// Different for each of moves(): "A -> KR DIGIT", "call 2: LI -> AJ CALLIL".
  std::vector<std::string> labels(const std::vector<Move>& moves) const;
  /// The one that would come first in an idle system.
  Move earliest(const std::vector<Move>& moves) const;
  /// The places in `moves` of some that no other move can change, add to or be changed by. Whatever can
  /// happen can then also happen after one of these. Empty if none are known.
  std::vector<std::uint32_t> independent_moves(const std::vector<Move>& moves) const;
  /// Whether it is due at the very instant at which it became possible.
  bool is_instant(Move move) const;
  /// Whether the last move took time on a processor.
  bool has_taken_time() const { return has_taken_time_; }
  /// The party whose messages to one receiver keep their order; `none` if it is the link that keeps it.
  int sender_of(const Message& message) const {
    return options_.is_search && message.via != none && message.kind == Message::Kind::signal
               ? none
               : message.origin;
  }
  /// Null unless it delivers or drops one.
  const Message* message_of(Move move) const;

 private:
  struct Pending {
    enum class Stage : std::uint8_t {
      sent,
      timed,    ///< A timeout, or a signal with `after`.
      started,  ///< A job that has paused.
      offer,    ///< It only stands for its instance's saved signals, and keeps their call going.
    };

    bool is_under_way() const { return stage == Stage::sent || stage == Stage::timed; }

    Message* message;
    Nanoseconds due;
    Nanoseconds delay;  ///< -1 if it can vary.
    Stage stage;
  };

  struct Periodic {
    Unit* unit;
    int individual;
    const Timer* timer;
    Nanoseconds due;
  };

  int decide(const Decision& decision) override { return decider_.decide(decision); }
  double draw(const Node& node, int stream, Distribution distribution, const DrawArguments& arguments,
              double natural) override {
    return decider_.draw(node, stream, distribution, arguments, natural);
  }
  double draw_among(const Node& node, int stream, std::span<const double> candidates, bool are_all,
                    double natural) override {
    return decider_.draw_among(node, stream, candidates, are_all, natural);
  }
  Nanoseconds clock(Nanoseconds /*natural*/) const override { return time(); }
  void keep(Message& message, Nanoseconds delay) override;
  void forget(Message& message) override;
  void spend(Nanoseconds time) override { spent_ += time; }
  bool pauses(Message& job) override;
  bool holds_offers(Unit& unit, int individual, Call* call) override;
  bool drops() const override { return is_dropping_; }

  auto channel_of(const Message& message) const {
    return std::tuple{runtime_.calls.position_of(message.call),
                      message.unit->first_party + individual_of(message), sender_of(message), message.via,
                      message.timer};
  }
  static bool have_one_receiver(const Message& one, const Message& other) {
    return one.unit == other.unit && individual_of(one) == individual_of(other) &&
           (one.call == other.call || one.unit->shared != nullptr);
  }
  void add_periodic(Unit& unit, const Timer& timer);
  void keep_in_link_order(Pending& kept) const;
  void perform(Move move);
  void deliver(Pending pending);
  void transfer(Snapshot snapshot);

  // moves.cpp
  bool is_behind(std::size_t index, std::size_t earlier) const;
  bool is_kept_out(const Message& message, const Pending& paused) const;
  bool must_wait(std::size_t index) const;
  const Processor* dropper_of(std::size_t index) const;
  const Call* call_of(Move move) const;
  void add_grants(std::vector<Move>& moves) const;
  bool is_surely_first(std::size_t index) const;
  const Call* independent_call() const;
  void mark_early(std::vector<Move>& moves) const;
  bool is_private(const Message& message) const;
  Nanoseconds due_of(Move move) const;

  const Influence& influence_;
  const Sharing& sharing_;
  Options options_;
  Director& decider_;
  Simulation simulation_;
  Runtime runtime_;
  Snapshot::Relevance relevance_;
  std::vector<bool> link_reorders_;
  std::map<int, const Processor*> losing_processors_;  // By party.
  bool has_small_buffers_ = false;

  bool is_initialised_ = false;
  int calls_to_start_;
  Nanoseconds clock_ = 0;
  std::vector<Pending> pending_;  // By channel, and within each in the order of sending.
  std::vector<Periodic> periodic_;
  // Of the present move:
  Nanoseconds spent_ = 0;
  std::size_t older_ = 0;  // How many of the pending it did not send.
  bool may_pause_ = false;
  bool has_paused_ = false;
  bool has_taken_time_ = false;
  bool is_dropping_ = false;
  bool sends_at_once_ = false;
};

/// A state with more than these under way is not followed further: a retransmission without a bound would
/// otherwise make the states endless.
inline constexpr std::int64_t max_messages_per_call = 32;

}  // namespace telsim::detail
