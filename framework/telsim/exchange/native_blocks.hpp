#pragma once

#include <functional>

#include <telsim/exchange/native.hpp>
#include <telsim/exchange/part.hpp>

namespace telsim {

class Natives;
class Transition;

namespace detail {

/// Runs the blocks and actions that are written in C++.
class NativeBlocks : RuntimePart {
 public:
  // In Message::rule. That of a signal which is taken is the signal's own number.
  static constexpr int saves = -2;
  static constexpr int ignores = -3;

  NativeBlocks(Runtime& runtime, const Natives& natives);
  ~NativeBlocks();

  /// The message's rule.
  int offer(Message& message);
  /// What the block that was last offered a signal has answered.
  const Verdict& verdict() const { return verdict_; }
  /// Runs a transition; or init(), if the step has no message.
  void run(Step& step);
  void run_action(Step& step, int action) const;
  void grant_to_process(Message& grant);
  /// Counts and traces a signal that reached a block of processes, and that none of them took.
  void discard_unread(Unit& unit, Call* call, const Message& arrived);
  static void end(Unit& unit, Instance& instance);

  // These two are for any block, native or not.
  static int state_number(const Unit& unit, Instance& instance);
  static std::string state_name(const Unit& unit, Instance& instance);

 private:
  std::vector<std::vector<std::function<void(Transition&)>>> actions_;  // By design.
  std::vector<std::unique_ptr<NativeUnit>> units_;
  Verdict verdict_;
};

}  // namespace detail
}  // namespace telsim
