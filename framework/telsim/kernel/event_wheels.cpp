#include <telsim/kernel/event_wheels.hpp>

namespace telsim::detail {

void EventWheels::extend(Place place) {
  Bucket& bucket = buckets_[place];
  auto* chunk = new (chunks_.take()) Chunk;
  chunk->next = nullptr;
  if (bucket.first == nullptr) {
    filled_buckets_[place / wheel_size] |= std::uint64_t{1} << place % wheel_size;
    filled_wheels_ |= 1U << place / wheel_size;
    chunk->earlier = 0;
    bucket.first = chunk;
  } else {
    chunk->earlier = bucket.last->earlier + chunk_size;
    bucket.last->next = chunk;
  }
  bucket.last = chunk;
  bucket.free = chunk->entries.data();
  bucket.end = bucket.free + chunk_size;
}

std::vector<EventWheels::Place> EventWheels::filled() const {
  std::vector<Place> places;
  for (unsigned wheel = 0; wheel < wheel_count; ++wheel) {
    for (std::uint64_t digits = filled_buckets_[wheel]; digits != 0; digits &= digits - 1) {
      places.push_back(wheel * wheel_size + std::countr_zero(digits));
    }
  }
  return places;
}

}  // namespace telsim::detail
