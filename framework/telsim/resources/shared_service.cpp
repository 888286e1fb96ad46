#include <telsim/resources/shared_service.hpp>

#include <algorithm>
#include <cmath>

#include <telsim/resources/station.hpp>

namespace telsim::detail {

namespace {

constexpr double rounding = 5e-10;  // Of a clock that counts nanoseconds.

}  // namespace

SharedService::SharedService(Simulation& simulation, std::uint32_t servers, std::size_t lanes,
                             std::function<void(Job&)> on_done)
    : simulation_{simulation}, on_done_{std::move(on_done)}, servers_{servers}, lanes_(lanes) {}

SharedService::~SharedService() {
  simulation_.cancel(next_done_);
}

void SharedService::add(Job& job, double work) {
  catch_up();
  Tier& tier = tiers_[job.level];
  tier.heap.push_back({tier.clock + work, ++arrivals_, &job, work, tier.clock, simulation_.now()});
  std::ranges::push_heap(tier.heap, std::greater{});
  assert(lanes_[job.lane].jobs == 0 || lanes_[job.lane].tier == &tier);
  lanes_[job.lane].tier = &tier;
  ++lanes_[job.lane].jobs;
  ++present_;
  share_anew();
}

void SharedService::remove(Job& job) {
  catch_up();
  Tier& tier = tiers_.at(job.level);
  if (tier.heap.front().job == &job) [[likely]] {
    const Entry& entry = tier.heap.front();
    const double delay = simulation_.now() - entry.started_at - entry.work;
    lanes_[job.lane].total_delay += delay > 2 * rounding ? delay : 0;
    ++lanes_[job.lane].ended;
    std::ranges::pop_heap(tier.heap, std::greater{});
    tier.heap.pop_back();
  } else {
    tier.heap.erase(std::ranges::find(tier.heap, &job, &Entry::job));
    std::ranges::make_heap(tier.heap, std::greater{});
  }
  tier.clock = tier.heap.empty() ? 0 : tier.clock;
  --lanes_[job.lane].jobs;
  --present_;
  share_anew();
}

void SharedService::set_servers(std::uint32_t servers) {
  catch_up();
  servers_ = servers;
  share_anew();
}

void SharedService::set_paused(bool paused) {
  catch_up();
  is_paused_ = paused;
  share_anew();
}

double SharedService::mean_delay(std::size_t lane) const {
  return lanes_[lane].ended != 0 ? lanes_[lane].total_delay / lanes_[lane].ended : 0;
}

bool SharedService::has_server_for(std::int32_t level) const {
  std::size_t ahead = 0;
  for (const auto& [own, tier] : tiers_) {
    ahead += own >= level ? tier.heap.size() : 0;
  }
  return ahead < servers_;
}

double SharedService::excess_in(std::size_t lane) const {
  const Lane& own = lanes_[lane];
  if (own.jobs == 0) {
    return 0;
  }
  const double unserved = std::round(static_cast<double>(own.tier->heap.size()) * (1 - own.tier->speed));
  return std::min(static_cast<double>(own.jobs), unserved);
}

double SharedService::busy_time(std::size_t lane) const {
  return lanes_[lane].busy_time + lanes_[lane].servers() * (simulation_.now() - updated_at_);
}

void SharedService::reset_statistics() {
  // The clocks are left alone, so that no rounding makes the run depend on when it is measured.
  for (std::size_t i = 0; i < lanes_.size(); ++i) {
    lanes_[i].busy_time = -(lanes_[i].servers() * (simulation_.now() - updated_at_));
    lanes_[i].most_excess = excess_in(i);
    lanes_[i].total_delay = lanes_[i].ended = 0;
  }
  most_excess_ = excess();
}

void SharedService::catch_up() {
  const double passed = simulation_.now() - std::exchange(updated_at_, simulation_.now());
  for (auto& [level, tier] : tiers_) {
    tier.clock += tier.speed * passed;
  }
  for (Lane& lane : lanes_) {
    lane.busy_time += lane.servers() * passed;
  }
}

void SharedService::share_anew() {
  Job* first = nullptr;
  double soonest = 0;
  std::size_t left = is_paused_ ? 0 : servers_;
  for (auto& [level, tier] : tiers_) {
    const std::size_t taken = std::min(left, tier.heap.size());
    left -= taken;
    tier.speed = taken != 0 ? static_cast<double>(taken) / static_cast<double>(tier.heap.size()) : 0;
    // One that has had all its service, to within rounding, ends even if it has just lost its server.
    const double work = tier.heap.empty() ? 0 : tier.heap.front().done_at - tier.clock;
    if (tier.heap.empty() || (taken == 0 && (work > rounding || tier.clock == tier.heap.front().joined_at))) {
      continue;
    }
    if (const double delay = work > rounding ? work / tier.speed : 0; first == nullptr || delay < soonest) {
      first = tier.heap.front().job;
      soonest = delay;
    }
  }
  most_excess_ = std::max(most_excess_, excess());
  for (std::size_t i = 0; i < lanes_.size() && (excess() != 0 || is_paused_); ++i) {
    lanes_[i].most_excess = std::max(lanes_[i].most_excess, excess_in(i));
  }

  simulation_.cancel(std::exchange(next_done_, {}));
  if (first != nullptr) {
    next_done_ = simulation_.schedule(soonest, [this, first] { on_done_(*first); });
  }
}

}  // namespace telsim::detail
