#pragma once

#include <span>

#include <telsim/exchange/node.hpp>

namespace telsim::detail {

/// A draw with at most this many values is a decision, and a search tries each.
inline constexpr std::size_t max_enumerated_values = 32;

/// A point at which chance, or the load, decides how a call goes on.
struct Decision {
  enum class Kind : std::uint8_t {
    chance,   ///< 0 is false, 1 true.
    choose,   ///< The branch.
    seize,    ///< 0 fails, 1 succeeds.
    loss,     ///< 0 arrives, 1 is lost.
    link_up,  ///< What `PORT.up` reads: 0 or 1.
    processor_up,
  };

  Kind kind;
  const Node* node;
  int subject;                      ///< The design's stream; or the model's pool, link or processor.
  std::span<const double> weights;  ///< One for each option; 0 for one that cannot be.
  const Call* call;
  int natural;  ///< What would happen without a director.
};

/// Takes over decisions, and perhaps the order of messages, to verify and to explore.
class Director {
 public:
  virtual ~Director() = default;

  virtual int decide(const Decision& decision) = 0;
  /// A random number has been drawn. Returns the one to use.
  virtual double draw(const Node& /*node*/, int /*stream*/, Distribution /*distribution*/,
                      const DrawArguments& /*arguments*/, double natural) {
    return natural;
  }
  /// The same for a draw from a table. The most typical of `candidates` is first; they are all the values
  /// that it can have if `are_all`, and otherwise include its ends.
  virtual double draw_among(const Node& /*node*/, int /*stream*/, std::span<const double> /*candidates*/,
                            bool /*are_all*/, double natural) {
    return natural;
  }

  /// What `now` reads.
  virtual Nanoseconds clock(Nanoseconds natural) const { return natural; }
  virtual void on_call_made(Call& /*call*/) {}
  virtual void on_call_gone(Call& /*call*/) {}

  // These are called only under Runtime::Options::directs_messages.

  /// Keeps a message that would arrive after `delay`, until it calls Dispatcher::arrive for it.
  virtual void keep(Message& /*message*/, Nanoseconds /*delay*/) {}
  /// The transition that is about to run would take this long on its processor.
  virtual void spend(Nanoseconds /*time*/) {}
  /// A job has started. If this returns true, the director keeps it until it calls
  /// Dispatcher::finish_directed.
  virtual bool pauses(Message& /*job*/) { return false; }
  /// An instance has saved signals on offer. If this returns true, they wait for Dispatcher::take_next.
  virtual bool holds_offers(Unit& /*unit*/, int /*individual*/, Call* /*call*/) { return false; }
  /// Whether the processor drops the message that arrives.
  virtual bool drops() const { return false; }
  /// A timeout that it keeps has been stopped.
  virtual void forget(Message& /*message*/) {}
};

}  // namespace telsim::detail
