#pragma once

#include <span>

#include <telsim/exchange/node.hpp>

namespace telsim::detail {

/// A point at which chance, or the load, decides how a call goes on.
struct Decision {
  enum class Kind : std::uint8_t {
    chance,  ///< 0 is false, 1 true.
    choose,  ///< The branch.
    seize,   ///< 0 fails, 1 succeeds.
    loss,    ///< 0 arrives, 1 is lost.
  };

  Kind kind;
  const Node* node;
  int subject;  ///< The design's stream; or the model's pool or link.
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
  /// The load or the clock has been read, which a director may not be simulating.
  virtual void on_reading(Op /*what*/) {}

  // These are called only under Runtime::Options::directs_messages.

  /// Keeps a message that would arrive after `delay`, until it calls Runtime::arrive for it.
  virtual void keep(Message& /*message*/, Nanoseconds /*delay*/) {}
  /// A timeout that it keeps has been stopped.
  virtual void forget(Message& /*message*/) {}
};

}  // namespace telsim::detail
