#pragma once

#include <telsim/exchange/part.hpp>

namespace telsim::detail {

struct Link {
  struct Direction {
    std::unique_ptr<Station> transmitter;  ///< Null without a bit rate.
    Stream losses;
    Nanoseconds last_due = 0;  ///< Kept only by a link that is `ordered`.
    std::uint64_t messages = 0;
    std::uint64_t lost = 0;
    std::uint64_t dropped = 0;
    std::uint64_t delivered = 0;
    double total_delay = 0;  ///< In nanoseconds.
  };

  const LinkModel& model;
  std::array<Direction, 2> directions;
  int failures = 0;
  Nanoseconds recovered_at = -1;  ///< What was sent before this is lost.
  Level down;
};

/// Messages on their way over links and buses.
class Links : RuntimePart {
 public:
  explicit Links(Runtime& runtime);

  Link& operator[](std::size_t index) { return links_[index]; }
  const Link& operator[](std::size_t index) const { return links_[index]; }

  void send(Message& message);
  Nanoseconds time_to_transmit(const Message& message) const;
  /// It has left its transmitter.
  void propagate(Message& message);
  /// Under a director: the link's delay, or nothing if the message is lost.
  std::optional<Nanoseconds> cross(Message& message);
  /// Loses what waits for a link that has failed, and what is being sent.
  void empty_transmitters(Link& link);
  void reset_statistics();

 private:
  void enter_network(Message& message);
  Nanoseconds delay_of(const Message& message);
  void leave(Message& message);
  bool is_lost(Message& message);
  void lose(Message& message);

  std::vector<Link> links_;
};

}  // namespace telsim::detail
