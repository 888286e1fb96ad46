#include <telsim/resources/station.hpp>

#include <algorithm>

#include <fmt/core.h>

namespace telsim {
namespace {

constexpr std::int64_t any_level = std::numeric_limits<std::int64_t>::min();
constexpr std::uint32_t most_servers = 100'000'000;

/// While it lives, jobs that arrive are only queued: a job's callbacks never run inside another's.
class Dispatching {
 public:
  explicit Dispatching(bool& flag) : flag_{flag} { flag_ = true; }
  Dispatching(const Dispatching&) = delete;
  Dispatching& operator=(const Dispatching&) = delete;
  ~Dispatching() { flag_ = false; }

 private:
  bool& flag_;
};

}  // namespace

Station::Station(Simulation& simulation, std::string name, std::uint32_t servers, std::size_t lanes)
    : Component{simulation, std::move(name)}, server_count_{servers} {
  if (servers == 0 || (servers > most_servers && servers != unlimited) || lanes == 0 || lanes > UINT8_MAX) {
    throw UsageError{fmt::format("'{}' cannot have {} servers and {} lanes; give 1 to {} and 1 to {}",
                                 this->name(), servers, lanes, most_servers, UINT8_MAX)};
  }
  lanes_.resize(lanes);
  if (servers != unlimited) {
    servers_.resize(servers);
    free_servers_.assign((servers + 63) / 64, ~std::uint64_t{0});
  }
}

Station::~Station() {
  for (const Job& job : running_) {
    simulation().cancel(job.completion_);
  }
}

inline Job* Station::next_job(std::int64_t above_level) const {
  Job* resuming = resuming_.front();
  if (resuming != nullptr && resuming->level > above_level) {
    above_level = resuming->level;
  } else {
    resuming = nullptr;
  }
  for (const Lane& lane : lanes_) {
    Job* first = lane.queue.front();
    if (first != nullptr && first->level > above_level) {
      return first;
    }
  }
  return resuming;
}

/// The running job to interrupt first: of the lowest level, and of those the last to start.
Job* Station::weakest_running() const {
  Job* weakest = running_.back();
  for (Job* job = weakest; job != nullptr && weakest->level > lowest_level_; job = job->previous) {
    if (job->level < weakest->level) {
      weakest = job;
    }
  }
  return weakest;
}

bool Station::would_start(std::int32_t level) const {
  if (paused_) {
    return false;
  }
  if (busy_ == server_count_) {
    return weakest_running()->level < level;
  }
  return next_job(any_level) == nullptr;
}

Station::JobList& Station::list_of(const Job& job) {
  return job.is_continuation_ ? resuming_ : lanes_[job.lane].queue;
}

inline void Station::run(Job& job, double service) {
  job.stage_ = Job::Stage::running;
  job.completion_ = {};
  if (service != Job::until_released) {
    job.ends_at_ = simulation().key_after(service);
    job.completion_ = simulation().schedule_key(job.ends_at_, [this, &job] { complete(job); });
  }
  if (server_count_ != unlimited) {
    std::size_t word = 0;
    while (free_servers_[word] == 0) {
      ++word;
    }
    job.server_ = static_cast<std::uint32_t>(word * 64 + std::countr_zero(free_servers_[word]));
    free_servers_[word] &= free_servers_[word] - 1;
    servers_[job.server_] = &job;
  }
  running_.push_back(job);
  ++busy_;
  lowest_level_ = std::min(lowest_level_, job.level);
  lanes_[job.lane].statistics.running.change(simulation().now(), +1);
}

inline void Station::vacate(Job& job) {
  if (server_count_ != unlimited) {
    servers_[job.server_] = nullptr;
    free_servers_[job.server_ / 64] |= std::uint64_t{1} << job.server_ % 64;
  }
  running_.remove(job);
  --busy_;
  lanes_[job.lane].statistics.running.change(simulation().now(), -1);
  job.stage_ = Job::Stage::outside;
}

void Station::push_resuming(Job& job) {
  // Continuations keep their order; an interrupted job goes ahead of all its level.
  const auto stays_ahead = [&](const Job& other) {
    const bool both_new = other.stage_ == Job::Stage::waiting && job.stage_ == Job::Stage::waiting;
    return other.level > job.level || (other.level == job.level && both_new);
  };
  Job* ahead = nullptr;
  for (Job* other = resuming_.front(); other != nullptr && stays_ahead(*other); other = other->next) {
    ahead = other;
  }
  resuming_.insert_after(ahead, job);
}

void Station::interrupt(Job& job) {
  const bool is_timed = simulation().cancel(job.completion_);
  const double left = is_timed ? simulation().time_until(job.ends_at_) : Job::until_released;
  vacate(job);
  job.stage_ = Job::Stage::interrupted;
  job.left_ = job.interrupt(left);
  push_resuming(job);
  interrupted_level_.change(simulation().now(), +1);
  ++interruptions_;
}

void Station::start_jobs() {
  const Dispatching guard{dispatching_};
  while (!paused_) {
    Job* victim = busy_ == server_count_ ? weakest_running() : nullptr;
    Job* job = next_job(victim != nullptr ? victim->level : any_level);
    if (job == nullptr) {
      break;
    }
    // A job that ends at this instant has had all its service: its completion comes first.
    if (victim != nullptr && victim->ends_at_ == simulation().now_key() &&
        simulation().is_pending(victim->completion_)) {
      break;
    }
    double service = 0;
    if (job->stage_ == Job::Stage::interrupted) [[unlikely]] {
      service = job->left_;
      resuming_.remove(*job);
      interrupted_level_.change(simulation().now(), -1);
      job->resume(service);
    } else {
      service = job->start();
      if (service == Job::declined) {
        continue;
      }
      list_of(*job).remove(*job);
      count_waiting(*job, -1);
      if (!job->is_continuation_) {
        LaneStatistics& statistics = lanes_[job->lane].statistics;
        ++statistics.started;
        statistics.total_wait += simulation().now() - job->arrived_at_;
      }
    }
    if (victim != nullptr) {
      interrupt(*victim);
    }
    run(*job, service);
  }
  note_queue_lengths();
}

// Taken when no more can start, so that a job which goes straight through is never seen to wait.
inline void Station::note_queue_lengths() {
  if (waiting_ == 0) {
    return;
  }
  most_waiting_ = std::max(most_waiting_, waiting_);
  for (Lane& lane : lanes_) {
    lane.statistics.most_waiting = std::max(lane.statistics.most_waiting, lane.statistics.waiting.value());
  }
}

void Station::complete(Job& job) {
  vacate(job);
  lanes_[job.lane].statistics.completed += job.is_continuation_ ? 0 : 1;
  {
    const Dispatching guard{dispatching_};
    job.finish();
  }
  start_jobs();
}

void Station::submit_continuation(Job& job) {
  enter(job);
  job.is_continuation_ = true;
  push_resuming(job);
  dispatch();
}

void Station::hold_back(Job& job) {
  if (job.stage_ == Job::Stage::outside) {
    enter(job);
  } else if (job.stage_ == Job::Stage::waiting) {
    list_of(job).remove(job);
  }
  job.stage_ = Job::Stage::held_back;
  job.is_continuation_ = false;
}

void Station::bring_to_front(Job& job) {
  hold_back(job);
  job.stage_ = Job::Stage::waiting;
  lanes_[job.lane].queue.push_front(job);
  dispatch();
}

void Station::release(Job& job) {
  ++lanes_[job.lane].statistics.completed;
  withdraw(job);
}

void Station::withdraw(Job& job) {
  switch (job.stage_) {
    case Job::Stage::outside:
      return;
    case Job::Stage::waiting:
      list_of(job).remove(job);
      [[fallthrough]];
    case Job::Stage::held_back:
      count_waiting(job, -1);
      break;
    case Job::Stage::interrupted:
      resuming_.remove(job);
      interrupted_level_.change(simulation().now(), -1);
      break;
    case Job::Stage::running:
      simulation().cancel(job.completion_);
      vacate(job);
      dispatch();
      return;
  }
  job.stage_ = Job::Stage::outside;
}

void Station::set_paused(bool paused) {
  paused_ = paused;
  dispatch();
}

double Station::busy_time() const {
  double total = 0;
  for (const Lane& lane : lanes_) {
    total += lane.statistics.running.area(simulation().now());
  }
  return total;
}

void Station::reset_statistics() {
  const double now = simulation().now();
  earlier_busy_time_ += busy_time();
  for (Lane& lane : lanes_) {
    LaneStatistics fresh{lane.statistics.waiting, lane.statistics.running, lane.statistics.waiting.value()};
    fresh.waiting.reset(now);
    fresh.running.reset(now);
    lane.statistics = fresh;
  }
  most_waiting_ = waiting_;
  interrupted_level_.reset(now);
  interruptions_ = 0;
}

}  // namespace telsim
