#include <telsim/event_lists/two_level_list.hpp>

#include <algorithm>

namespace telsim {

TwoLevelList::TwoLevelList(const Simulation& simulation, Shape shape)
    : simulation_{simulation}, shape_{shape} {
  if (shape.intervals < 2 || !(shape.interval_width > 0) || shape.sublist_limit < 1) {
    throw UsageError{
        "a two-level list needs 2 or more intervals, a width above 0 and a sublist limit of 1 or more"};
  }
  markers_.resize(shape.intervals);
  for (auto marker = markers_.begin(); std::next(marker) != markers_.end(); ++marker) {
    primaries_.push_back(marker);
  }
}

std::int64_t TwoLevelList::interval_of(TimeKey key) const {
  return static_cast<std::int64_t>(
      std::min(detail::Engine::time_of(simulation_, key) / shape_.interval_width, 1e18));
}

TwoLevelList::Markers::iterator TwoLevelList::primary_of(TimeKey key) {
  // Popping a cancelled event may have moved the bottom past the clock.
  const auto offset = static_cast<std::size_t>(std::max<std::int64_t>(0, interval_of(key) - bottom_));
  return offset < primaries_.size() ? primaries_[(current_ + offset) % primaries_.size()]
                                    : std::prev(markers_.end());
}

void TwoLevelList::push(const EventEntry& entry) {
  ++traversals_.insertions;
  auto marker = primary_of(entry.key);
  while (marker != markers_.begin() && !std::prev(marker)->is_primary &&
         std::prev(marker)->last_key > entry.key) {
    --marker;
    ++traversals_.searching;
  }
  auto place = marker->entries.end();
  while (place != marker->entries.begin() && std::prev(place)->key > entry.key) {
    --place;
    ++traversals_.searching;
  }
  marker->entries.insert(place, entry);
  if (marker->entries.size() > shape_.sublist_limit) {
    split(marker);
  }
}

void TwoLevelList::split(Markers::iterator marker) {
  std::list<EventEntry>& entries = marker->entries;
  const auto half = std::ssize(entries) / 2;
  traversals_.maintenance += half;
  Marker& added = *markers_.insert(marker, Marker{.is_primary = false});
  added.entries.splice(added.entries.end(), entries, entries.begin(), std::next(entries.begin(), half));
  added.last_key = added.entries.back().key;
}

const EventEntry* TwoLevelList::front() const {
  const auto first =
      std::ranges::find_if(markers_, [](const Marker& marker) { return !marker.entries.empty(); });
  return first != markers_.end() ? &first->entries.front() : nullptr;
}

void TwoLevelList::pop() {
  const std::int64_t interval = interval_of(front()->key);
  // After a long gap all intervals are empty, and one turn of the ring is enough.
  bottom_ = std::max(bottom_, interval - std::ssize(primaries_));
  while (bottom_ < interval) {
    rotate();
  }
  Marker& first = markers_.front();
  first.entries.pop_front();
  if (first.entries.empty() && !first.is_primary) {
    markers_.pop_front();
  }
}

/// Moves the first primary marker, whose interval is empty, to cut a new interval off the overflow.
void TwoLevelList::rotate() {
  const std::int64_t new_interval = bottom_ + std::ssize(primaries_);
  const auto rotated = primaries_[current_];
  auto cut = std::next(primaries_[(current_ + primaries_.size() - 1) % primaries_.size()]);
  while (!cut->is_primary && interval_of(cut->last_key) <= new_interval) {
    ++cut;
    ++traversals_.maintenance;
  }
  while (!cut->entries.empty() && interval_of(cut->entries.front().key) <= new_interval) {
    rotated->entries.splice(rotated->entries.end(), cut->entries, cut->entries.begin());
    ++traversals_.maintenance;
  }
  markers_.splice(cut, markers_, rotated);
  ++traversals_.maintenance;
  current_ = (current_ + 1) % primaries_.size();
  ++bottom_;
}

}  // namespace telsim
