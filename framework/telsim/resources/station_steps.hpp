// The small steps of a Station, for the few files in which a simulation spends its time.
#pragma once

#include <algorithm>
#include <bit>
#include <cassert>

#include <telsim/resources/station.hpp>

namespace telsim {

[[gnu::always_inline]] inline void Station::count_waiting(Lane& lane, int step) {
  lane.statistics.waiting.change(simulation().now(), step);
  waiting_ += step;
}

[[gnu::always_inline]] inline void Station::enter(Job& job, Lane& lane) {
  job.stage_ = Job::Stage::waiting;
  job.is_continuation_ = false;
  job.arrived_at_ = simulation().now();
  highest_level_ = std::max(highest_level_, job.level);
  count_waiting(lane, +1);
  if (waiting_ > max_waiting_ || lane.statistics.waiting.value() > lane.statistics.most_waiting)
      [[unlikely]] {
    may_be_longest_ = true;
  }
}

[[gnu::always_inline]] inline void Station::link(Job& job, Lane& lane) {
  assert(job.stage_ == Job::Stage::waiting);
  Job* ahead = lane.queue.back();
  if (ahead == nullptr || ahead->priority >= job.priority) [[likely]] {
    lane.queue.push_back(job);
  } else {
    while (ahead != nullptr && ahead->priority < job.priority) {
      ahead = ahead->previous;
    }
    lane.queue.insert_after(ahead, job);
  }
  filled_lanes_ |= lane.bit;
}

[[gnu::always_inline]] inline void Station::unlink(Job& job, Lane& lane) {
  lane.queue.remove(job);
  if (lane.queue.empty()) {
    filled_lanes_ &= ~lane.bit;
  }
}

/// Ends the wait of a job that is about to be seated.
[[gnu::always_inline]] inline void Station::leave_queue(Job& job, Lane& lane) {
  assert(job.stage_ == Job::Stage::waiting && !job.is_continuation_);
  ++lane.statistics.started;
  lane.statistics.total_wait += simulation().now() - job.arrived_at_;
  unlink(job, lane);
  count_waiting(lane, -1);
}

// Taken when no more can start, so that a job which goes straight through is never seen to wait.
[[gnu::always_inline]] inline void Station::note_queue_lengths() {
  if (may_be_longest_) [[unlikely]] {
    note_longest();
  }
}

/// If the job is timed, schedule_completion must follow before anything else is scheduled.
[[gnu::always_inline]] inline void Station::seat(Job& job, Lane& lane, TimeKey ends_at) {
  assert(job.stage_ != Job::Stage::running && (busy_ < server_count_ || has_been_resized_));
  lane.statistics.running.change(simulation().now(), +1);
  job.stage_ = Job::Stage::running;
  job.completion_ = {};
  job.ends_at_ = ends_at;
  if (has_one_server_) {
    job.server_ = 0;
    running_ = JobList{job};
  } else {
    seat_among_several(job);
  }
  ++busy_;
  lowest_level_ = std::min(lowest_level_, job.level);
}

[[gnu::always_inline]] inline void Station::vacate(Job& job, Lane& lane) {
  assert(job.stage_ == Job::Stage::running);
  lane.statistics.running.change(simulation().now(), -1);
  if (has_one_server_) {
    running_ = {};
  } else {
    vacate_among_several(job);
  }
  --busy_;
  job.stage_ = Job::Stage::outside;
}

[[gnu::always_inline]] inline bool Station::admit_untimed(Job& job) {
  assert(is_quiet() && job.stage_ == Job::Stage::outside);
  Lane& lane = lanes_.front();
  if (busy_ < server_count_) {
    job.is_continuation_ = false;
    ++lane.statistics.started;
    seat(job, lane, Job::never_ends);
    return true;
  }
  enter(job, lane);
  link(job, lane);
  note_queue_lengths();
  return false;
}

[[gnu::always_inline]] inline Job* Station::pass_on_untimed(Job& job) {
  assert(is_quiet());
  Lane& lane = lanes_.front();
  vacate(job, lane);
  Job* first = lane.queue.front();
  if (first != nullptr) {
    leave_queue(*first, lane);
    seat(*first, lane, Job::never_ends);
  }
  return first;
}

}  // namespace telsim
