#pragma once

#include <telsim/exchange/part.hpp>

namespace telsim::detail {

/// The way of an RP job: to its regional processor, and back as its answer.
class Regionals : RuntimePart {
 public:
  using RuntimePart::RuntimePart;

  void send(Message& job);
  /// It has come over the bus, if there is one.
  void reach(Message& job);
  /// Its service time.
  Nanoseconds start(const Message& job);
  void finish(Message& job);
  /// Under a director: turns it into its answer, and returns the delay; or ends it, if it has no answer.
  std::optional<Nanoseconds> answer_at_once(Message& job);

 private:
  Nanoseconds service_time(const Message& job);
};

}  // namespace telsim::detail
