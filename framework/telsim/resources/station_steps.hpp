// The small steps of a Station, for the few files in which a simulation spends its time.
#pragma once

#include <algorithm>
#include <bit>

#include <telsim/resources/station.hpp>

namespace telsim {

[[gnu::always_inline]] inline void Station::count_waiting(Lane& lane, int step) {
  lane.statistics.waiting.change(simulation().now(), step);
  waiting_ += step;
}

[[gnu::always_inline]] inline void Station::enter(Job& job) {
  job.stage_ = Job::Stage::waiting;
  job.is_continuation_ = false;
  job.arrived_at_ = simulation().now();
  highest_level_ = std::max(highest_level_, job.level);
  grown_lanes_ |= std::uint64_t{1} << job.lane;
  count_waiting(lanes_[job.lane], +1);
}

[[gnu::always_inline]] inline void Station::link(Job& job) {
  JobList& queue = lanes_[job.lane].queue;
  Job* ahead = queue.back();
  while (ahead != nullptr && ahead->priority < job.priority)
    [[unlikely]] {
      ahead = ahead->previous;
    }
  queue.insert_after(ahead, job);
  filled_lanes_ |= std::uint64_t{1} << job.lane;
}

/// Takes a waiting job out of its list.
[[gnu::always_inline]] inline void Station::unlink(Job& job) {
  if (job.is_continuation_) [[unlikely]] {
    resuming_.remove(job);
    return;
  }
  JobList& queue = lanes_[job.lane].queue;
  queue.remove(job);
  filled_lanes_ &= ~(std::uint64_t{queue.empty()} << job.lane);
}

/// Ends the wait of a job that is about to be seated.
[[gnu::always_inline]] inline void Station::leave_queue(Job& job) {
  Lane& lane = lanes_[job.lane];
  if (!job.is_continuation_) [[likely]] {
    ++lane.statistics.started;
    lane.statistics.total_wait += simulation().now() - job.arrived_at_;
  }
  unlink(job);
  count_waiting(lane, -1);
}

// Taken when no more can start, so that a job which goes straight through is never seen to wait.
[[gnu::always_inline]] inline void Station::note_queue_lengths() {
  most_waiting_ = std::max(most_waiting_, waiting_);
  for (; grown_lanes_ != 0; grown_lanes_ &= grown_lanes_ - 1) {
    LaneStatistics& statistics = lanes_[std::countr_zero(grown_lanes_)].statistics;
    statistics.most_waiting = std::max(statistics.most_waiting, statistics.waiting.value());
  }
}

/// If the job is timed, schedule_completion must follow before anything else is scheduled.
[[gnu::always_inline]] inline void Station::seat(Job& job, TimeKey ends_at) {
  lanes_[job.lane].statistics.running.change(simulation().now(), +1);
  job.stage_ = Job::Stage::running;
  job.completion_ = {};
  job.ends_at_ = ends_at;
  job.server_ = servers_.empty() ? 0 : take_server(job);
  running_.push_back(job);
  ++busy_;
  lowest_level_ = std::min(lowest_level_, job.level);
}

[[gnu::always_inline]] inline void Station::vacate(Job& job) {
  lanes_[job.lane].statistics.running.change(simulation().now(), -1);
  if (!servers_.empty()) {
    servers_[job.server_] = nullptr;
    free_servers_[job.server_ / 64] |= std::uint64_t{1} << job.server_ % 64;
  }
  running_.remove(job);
  --busy_;
  job.stage_ = Job::Stage::outside;
}

[[gnu::always_inline]] inline bool Station::admit_untimed(Job& job) {
  if (busy_ < server_count_) {
    job.is_continuation_ = false;
    ++lanes_.front().statistics.started;
    seat(job, untimed);
    return true;
  }
  enter(job);
  link(job);
  note_queue_lengths();
  return false;
}

[[gnu::always_inline]] inline Job* Station::pass_on_untimed(Job& job) {
  vacate(job);
  Job* first = lanes_.front().queue.front();
  if (first != nullptr) {
    leave_queue(*first);
    seat(*first, untimed);
  }
  return first;
}

}  // namespace telsim
