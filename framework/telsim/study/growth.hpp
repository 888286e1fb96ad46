// Backlogs that grew during a run, and what became of them when it was carried on.
#pragma once

#include <telsim/experiment/steady_state.hpp>

namespace telsim::detail {

/// The name of the one backlog that is no queue.
inline const std::string calls_in_progress = "calls in progress";

enum class Fate : std::uint8_t { levels_off, unknown, endless };

struct BacklogFate {
  std::string name;
  Fate fate = Fate::unknown;
};

class GrowthRecord {
 public:
  /// Those that grew in the next replication; a rate of 0 marks one that only may have.
  void add(const std::vector<GrowingQueue>& growing);
  /// A replication to carry on, if a backlog's fate is open and none is known to be endless.
  std::optional<std::uint64_t> to_follow_up() const;
  void add_fates(std::uint64_t replication, const std::vector<BacklogFate>& fates);

  /// The queues that keep growing, as far as is known, the fastest first.
  std::vector<GrowingQueue> growing() const;
  /// "the queue of CP": the fastest that has this fate, or nothing.
  std::string describe(Fate fate) const;
  std::vector<std::string> warnings() const;

 private:
  bool has_fate(const GrowingQueue& backlog, Fate fate) const;

  GrowthCount count_;
  GrowthCount suspects_;  // Also those that only may have grown.
  std::uint64_t replications_ = 0;
  std::map<std::string, std::uint64_t> first_replications_;
  std::map<std::string, Fate> fates_;
};

}  // namespace telsim::detail
