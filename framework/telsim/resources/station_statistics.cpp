// Reading and resetting a Station's statistics.
#include <telsim/resources/station.hpp>

#include <algorithm>
#include <cmath>

#include <telsim/resources/shared_service.hpp>

namespace telsim {

double Station::mean_servers(double elapsed) const {
  return has_been_resized_ && elapsed > 0 ? present_servers_.area(simulation().now()) / elapsed : servers();
}

std::int64_t Station::queue_length() const {
  return waiting_ + (sharing_ ? sharing_->excess() : 0);
}

double Station::queue_length(std::size_t lane) const {
  return static_cast<double>(lanes_[lane].statistics.waiting.value()) +
         (sharing_ ? sharing_->excess_in(lane) : 0);
}

std::int64_t Station::most_waiting() const {
  return std::max(max_waiting_, sharing_ ? sharing_->most_excess() : 0);
}

Station::LaneTotals Station::lane_totals(std::size_t lane) const {
  const LaneStatistics& statistics = lanes_[lane].statistics;
  const double now = simulation().now();
  LaneTotals totals{statistics.running.area(now), statistics.waiting.area(now), statistics.total_wait,
                    static_cast<double>(statistics.most_waiting)};
  if (sharing_) {
    totals.total_wait += sharing_->mean_delay(lane) * static_cast<double>(statistics.started);
  }
  if (sharing_ && sharing_->most_excess_in(lane) > 0) {
    const double lost = std::max(totals.busy_time - sharing_->busy_time(lane), 0.0);
    totals = {sharing_->busy_time(lane), totals.waiting_time + lost, totals.total_wait,
              std::max(totals.most_waiting, std::ceil(sharing_->most_excess_in(lane)))};
  }
  return totals;
}

double Station::busy_time() const {
  double total = 0;
  for (std::size_t lane = 0; lane < lanes_.size(); ++lane) {
    total += lane_totals(lane).busy_time;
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
  max_waiting_ = waiting_;
  interrupted_level_.reset(now);
  present_servers_.reset(now);
  if (sharing_) {
    sharing_->reset_statistics();
  }
  interruptions_ = 0;
}

}  // namespace telsim
