#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <vector>

#include <telsim/kernel/simulation.hpp>

namespace telsim {

class Job;

namespace detail {

/// Times the jobs of a Station that shares its servers. The jobs of the highest level share them equally,
/// each getting at most one; servers that are left over go to the next level. Each change takes O(log n).
class SharedService {
 public:
  /// `on_done` gets a job that has had all its service, and must remove it.
  SharedService(Simulation& simulation, std::uint32_t servers, std::size_t lanes,
                std::function<void(Job&)> on_done);
  SharedService(const SharedService&) = delete;
  SharedService& operator=(const SharedService&) = delete;
  ~SharedService();

  void add(Job& job, double work);
  void remove(Job& job);
  void set_servers(std::uint32_t servers);
  /// While paused, all jobs stand still.
  void set_paused(bool paused);

  std::uint32_t servers() const { return servers_; }
  /// Whether a new job of this level would have a server to itself.
  bool has_server_for(std::int32_t level) const;

  /// The jobs beyond the servers, as many as would wait if the servers were not shared.
  std::int64_t excess() const { return std::max<std::int64_t>(present_ - servers_, 0); }
  std::int64_t most_excess() const { return most_excess_; }
  /// The same for the jobs of a lane's level, but no more than the lane has.
  double excess_in(std::size_t lane) const;
  double most_excess_in(std::size_t lane) const { return lanes_[lane].most_excess; }
  /// The servers' time that a lane has had since the last reset.
  double busy_time(std::size_t lane) const;

  /// By how much sharing has made a lane's jobs longer, on average over those that have ended since then.
  double mean_delay(std::size_t lane) const;

  void reset_statistics();

 private:
  struct Entry {
    double done_at;  // On its level's clock.
    std::uint64_t arrival;
    Job* job;
    double work;
    double joined_at;   // On that clock,
    double started_at;  // and on the simulation's.

    bool operator>(const Entry& other) const {
      return done_at != other.done_at ? done_at > other.done_at : arrival > other.arrival;
    }
  };

  struct Tier {
    std::vector<Entry> heap;
    double clock = 0;  // The service of a job that had been here since the level was last empty.
    double speed = 0;  // The share of a server that each job has.
  };

  struct Lane {
    std::int64_t jobs = 0;
    const Tier* tier = nullptr;
    double busy_time = 0;
    double most_excess = 0;
    double total_delay = 0;
    double ended = 0;

    double servers() const { return jobs != 0 ? static_cast<double>(jobs) * tier->speed : 0; }
  };

  void catch_up();
  void share_anew();

  Simulation& simulation_;
  std::function<void(Job&)> on_done_;
  std::uint32_t servers_;
  bool is_paused_ = false;
  std::map<std::int32_t, Tier, std::greater<>> tiers_;  // By level.
  std::vector<Lane> lanes_;
  std::int64_t present_ = 0;
  std::int64_t most_excess_ = 0;
  std::uint64_t arrivals_ = 0;
  double updated_at_ = 0;
  EventId next_done_;
};

}  // namespace detail
}  // namespace telsim
