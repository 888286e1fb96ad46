#include <telsim/study/growth_watch.hpp>

namespace telsim::detail {
namespace {

/// Of one backlog during the measured time.
struct Course {
  std::int64_t first;
  Trend trend;
  bool has_stayed_up = true;  ///< Above `first`, throughout the second half.
};

void visit_backlogs(const Runtime& runtime, const Queued::QueueVisitor& visit) {
  runtime.visit_queues(visit);
  visit(calls_in_progress, runtime.calls.in_progress());
}

/// Carries a run on in stages, each as long as all before it, until its growing backlogs have levelled off or
/// it has had its share of time.
class FollowUp {
 public:
  explicit FollowUp(Run& run) : run_{run}, runtime_{run.exchange.runtime()} {
    for (GrowingQueue& backlog : run_and_watch_backlogs(run)) {
      open_.emplace(backlog.name, Watched{backlog});
    }
    max_events_ = std::max<std::uint64_t>(5 * run.simulation.events_executed(), 5'000'000);
    max_calls_ = std::max<std::int64_t>(5 * runtime_.calls.in_progress(), 200'000);
  }

  std::vector<BacklogFate> fates() {
    const auto last = static_cast<Nanoseconds>(
        std::min(std::max(64.0 * static_cast<double>(run_.end), 2.0 * hour), longest_time));
    try {
      while (!open_.empty() && Engine::now_key(run_.simulation) < last && run_stage()) {
      }
    } catch (const OverloadError&) {
      std::ranges::for_each(open_, [](auto& entry) { entry.second.calm_stages = 0; });
    } catch (const RunError&) {
      // The model's later faults are none of the measured time's.
    }
    // Calls in progress also rise for as long as a call lasts, so they need more evidence than a queue.
    const Nanoseconds reached = Engine::now_key(run_.simulation);
    for (const auto& [name, watched] : open_) {
      const bool is_sure = name != calls_in_progress || (reached / 16 >= run_.end && reached >= hour &&
                                                         watched.latest_rate >= 0.8 * watched.measured.rate);
      fates_.push_back({name, watched.calm_stages != 0 ? Fate::levels_off
                              : is_sure                ? Fate::endless
                                                       : Fate::unknown});
    }
    return std::move(fates_);
  }

 private:
  static constexpr Nanoseconds hour = 3'600'000'000'000;

  struct Watched {
    GrowingQueue measured;
    Trend trend;
    double latest_rate = 0;
    int calm_stages = 0;
    bool has_drained = false;
  };

  /// False if the stage could not be finished.
  bool run_stage() {
    const Nanoseconds start = Engine::now_key(run_.simulation);
    const std::uint64_t ended_before = calls_ended();
    bool is_whole = true;
    for (int step = 0; step <= Trend::steps && is_whole; ++step) {
      run_.run_to(start + start / Trend::steps * step + (step == Trend::steps ? start % Trend::steps : 0));
      visit_backlogs(runtime_, [&](const std::string& name, std::int64_t length) {
        if (const auto found = open_.find(name); found != open_.end()) {
          found->second.trend.record(static_cast<double>(length));
          found->second.has_drained |= static_cast<double>(length) <= found->second.measured.length / 10;
        }
      });
      is_whole = run_.simulation.events_executed() < max_events_ && runtime_.calls.in_progress() < max_calls_;
    }
    for (auto entry = open_.begin(); entry != open_.end();) {
      Watched& watched = entry->second;
      if (is_whole) {
        const auto growth = std::exchange(watched.trend, {}).growth(Engine::time_of(run_.simulation, start));
        // One that stands still because all has hung is no calmer than one that grows.
        watched.calm_stages = growth || calls_ended() == ended_before ? 0 : watched.calm_stages + 1;
        watched.latest_rate = growth ? growth->rate : watched.latest_rate;
      }
      // Slow growth can hide in the noise of one stage, and of short ones.
      if (watched.has_drained || (watched.calm_stages >= 2 && run_.simulation.events_executed() > 500'000)) {
        fates_.push_back({entry->first, Fate::levels_off});
        entry = open_.erase(entry);
      } else {
        ++entry;
      }
    }
    return is_whole;
  }

  Run& run_;
  std::uint64_t calls_ended() const {
    return runtime_.calls.counts().finished + runtime_.incidents.stalls.count;
  }

  const Runtime& runtime_;
  std::map<std::string, Watched> open_;
  std::vector<BacklogFate> fates_;
  std::uint64_t max_events_;
  std::int64_t max_calls_;
};

}  // namespace

std::vector<GrowingQueue> run_and_watch_backlogs(Run& run) {
  std::vector<Course> courses;
  for (int step = 0; step <= Trend::steps; ++step) {
    run.run_to_step(step, Trend::steps);
    std::size_t backlog = 0;
    visit_backlogs(run.exchange.runtime(), [&](const std::string&, std::int64_t length) {
      Course& course = step == 0 ? courses.emplace_back(Course{length}) : courses[backlog++];
      course.trend.record(static_cast<double>(length));
      course.has_stayed_up = course.has_stayed_up && (step < Trend::steps / 2 || length > course.first);
    });
  }
  std::vector<GrowingQueue> growing;
  auto course = courses.begin();
  visit_backlogs(run.exchange.runtime(), [&](const std::string& name, std::int64_t length) {
    if (const auto growth = course->trend.growth(Engine::time_of(run.simulation, run.end - run.warmup))) {
      growing.emplace_back(*growth).name = name;
    } else if (course->has_stayed_up && length >= course->first + 10 && name != calls_in_progress) {
      growing.push_back({.name = name, .length = static_cast<double>(length)});
    }
    ++course;
  });
  return growing;
}

std::vector<BacklogFate> follow_backlogs(const Spec& spec, std::uint64_t replication,
                                         const ReplicationOptions& options) {
  Run run{spec, replication, options};
  return FollowUp{run}.fates();
}

}  // namespace telsim::detail
