#include <telsim/views/activities.hpp>

#include <algorithm>

#include <fmt/format.h>

namespace telsim::detail {

void Activities::add(std::string name, std::function<bool()> condition, std::function<void()> actions,
                     int priority) {
  if (!condition || !actions) {
    throw UsageError{fmt::format("activity '{}' needs both a condition and actions", name)};
  }
  const auto place =
      std::ranges::find_if(activities_, [&](const Activity& other) { return other.priority < priority; });
  activities_.insert(place, {std::move(name), std::move(condition), std::move(actions), priority});
}

const Activities::Activity* Activities::first_possible() {
  for (const Activity& activity : activities_) {
    ++tests_;
    if (activity.condition()) {
      return &activity;
    }
  }
  return nullptr;
}

bool Activities::scan() {
  constexpr int max_at_one_instant = 1'000'000;
  for (int done = 0; !simulation_.was_stopped(); ++done) {
    const Activity* activity = first_possible();
    if (activity == nullptr) {
      return true;
    }
    if (done == max_at_one_instant) {
      throw UsageError{
          fmt::format("at time {}: activity '{}' is still possible after {} activities; its actions must "
                      "make its condition false",
                      simulation_.now(), activity->name, done)};
    }
    activity->actions();
  }
  return false;
}

}  // namespace telsim::detail
