#pragma once

#include <telsim/exchange/runtime.hpp>
#include <telsim/explore/influence.hpp>

namespace telsim::detail {

/// The real runtime with its messages in our hands: it moves only when told which one arrives next.
/// Its state can be saved and put back, unless the model has native blocks.
class World final : public Director {
 public:
  struct Options {
    std::vector<int> sources;  ///< Each call may come from any of these.
    int calls = 1;
    bool is_timed = false;
  };

  struct Move {
    enum class Kind : std::uint8_t { initialise, start_call, deliver, tick, grant };
    Kind kind;
    int index;  ///< Of the source, the pending message, the periodic signal or the pool.
  };

  /// `decider` makes the decisions.
  World(const Spec& spec, const Influence& influence, Options options, Director& decider, Observer& observer);

  std::vector<Move> moves() const;
  /// Different for each of moves(): "A -> KR DIGIT", "call 2: LI -> AJ CALLIL".
  std::vector<std::string> labels(const std::vector<Move>& moves) const;
  /// The one that would come first in an idle system.
  Move earliest(const std::vector<Move>& moves) const;
  /// After a RunError the World is of no more use.
  void make(Move move);

  /// All calls have ended. Shared blocks may still have moves to make.
  bool is_over() const { return is_initialised_ && calls_to_start_ == 0 && live_calls() == 0; }
  std::size_t live_calls() const { return runtime_.calls.listed().size(); }
  /// Messages and timers under way, and saved signals.
  std::int64_t live_messages() const { return runtime_.messages.live(); }
  /// Who waits for which pool.
  std::string describe_waits() const;
  Nanoseconds time() const { return clock_ + spent_; }
  Runtime& runtime() { return runtime_; }

  /// `key` is the same for states that can go on in the same ways; `rest` has what else restore needs.
  void save(std::string& key, std::string& rest);
  void restore(std::string_view key, std::string_view rest);

 private:
  struct Pending {
    Message* message;
    Nanoseconds due;
    Nanoseconds delay;  ///< -1 if it can vary.
  };

  struct Periodic {
    Unit* unit;
    const Timer* timer;
    Nanoseconds due;
  };

  int decide(const Decision& decision) override { return decider_.decide(decision); }
  double draw(const Node& node, int stream, Distribution distribution, const DrawArguments& arguments,
              double natural) override {
    return decider_.draw(node, stream, distribution, arguments, natural);
  }
  Nanoseconds clock(Nanoseconds /*natural*/) const override { return time(); }
  void keep(Message& message, Nanoseconds delay) override;
  void forget(Message& message) override;
  void spend(Nanoseconds time) override { spent_ += time; }

  auto channel_of(const Message& message) const {
    return std::tuple{runtime_.calls.position_of(message.call), message.unit->party, message.origin,
                      message.via, message.timer};
  }
  bool must_wait(std::size_t index) const;
  Nanoseconds due_of(Move move) const;
  void perform(Move move);
  void transfer(Snapshot snapshot);

  const Influence& influence_;
  Options options_;
  Director& decider_;
  Simulation simulation_;
  Runtime runtime_;
  Snapshot::Relevance relevance_;
  std::vector<bool> link_reorders_;

  bool is_initialised_ = false;
  int calls_to_start_;
  Nanoseconds clock_ = 0;
  Nanoseconds spent_ = 0;

  std::vector<Pending> pending_;  // By channel, and within each in the order of sending.
  std::size_t older_ = 0;         // How many of them the present move did not send.
  std::vector<Periodic> periodic_;
};

}  // namespace telsim::detail
