#pragma once

#include <array>
#include <bit>
#include <cassert>
#include <cstdint>
#include <utility>
#include <vector>

#include <telsim/kernel/event_entry.hpp>
#include <telsim/kernel/prefetch.hpp>
#include <telsim/kernel/record_pool.hpp>

namespace telsim::detail {

/// Unsorted events in a hierarchy of wheels, one for each six bits of the key. An event lies under the
/// highest digit in which its key differs from the base, and a bucket keeps its order of arrival. There is
/// no bucket width to guess, so microsecond jobs among timers of hours cost no more than an even mix.
class EventWheels {
 public:
  /// Names a bucket: the wheel's number times its size, plus the digit.
  using Place = unsigned;

  void push(EventEntry entry) {
    assert(static_cast<std::uint64_t>(entry.key) >= base_);
    const auto key = static_cast<std::uint64_t>(entry.key);
    const unsigned wheel = (63U - std::countl_zero((key ^ base_) | 1U)) / digit_bits;
    const Place place = wheel * wheel_size + (key >> (wheel * digit_bits)) % wheel_size;
    Bucket& bucket = buckets_[place];
    if (bucket.free == bucket.end) [[unlikely]] {
      extend(place);
    }
    *bucket.free++ = entry;
  }

  bool empty() const { return filled_wheels_ == 0; }

  /// The earliest bucket that has entries.
  Place first() const {
    assert(!empty());
    const unsigned wheel = std::countr_zero(filled_wheels_);
    return wheel * wheel_size + std::countr_zero(filled_buckets_[wheel]);
  }

  /// All buckets that have entries, the earliest first.
  std::vector<Place> filled() const;

  std::size_t size(Place place) const {
    assert(buckets_[place].last != nullptr);
    const Bucket& bucket = buckets_[place];
    return bucket.last->earlier + (bucket.free - bucket.last->entries.data());
  }

  /// A bucket spans 2 to the power of this many keys.
  static unsigned width_bits(Place place) { return place / wheel_size * digit_bits; }

  TimeKey first_key(Place place) const {
    const unsigned shift = width_bits(place);
    return static_cast<TimeKey>(((base_ >> shift) / wheel_size * wheel_size + place % wheel_size) << shift);
  }

  TimeKey last_key(Place place) const { return first_key(place) + ((TimeKey{1} << width_bits(place)) - 1); }

  /// To 0 while the wheels are empty, or to the first key of first(), which must then be drained.
  void set_base(TimeKey key) { base_ = static_cast<std::uint64_t>(key); }

  /// Empties a bucket through `visit`, which may push to it again.
  template <class Visitor>
  void drain(Place place, Visitor visit) {
    const unsigned wheel = place / wheel_size;
    filled_buckets_[wheel] &= ~(std::uint64_t{1} << place % wheel_size);
    filled_wheels_ &= ~(unsigned{filled_buckets_[wheel] == 0} << wheel);
    const Bucket bucket = std::exchange(buckets_[place], Bucket{});
    for (Chunk* chunk = bucket.first; chunk != nullptr;) {
      Chunk* next = chunk->next;
      prefetch(next);
      const EventEntry* end = next == nullptr ? bucket.free : chunk->entries.data() + chunk_size;
      for (const EventEntry* entry = chunk->entries.data(); entry != end; ++entry) {
        visit(*entry);
      }
      chunks_.free(chunk);
      chunk = next;
    }
  }

 private:
  static constexpr unsigned digit_bits = 6;
  static constexpr unsigned wheel_size = 1 << digit_bits;
  static constexpr unsigned wheel_count = 11;
  static constexpr unsigned chunk_size = 31;

  // Buckets are chains of pooled chunks, so that memory follows the number of events pending.
  struct Chunk {
    Chunk* next;
    std::size_t earlier;  // Entries in the chunks before it.
    std::array<EventEntry, chunk_size> entries;
  };
  struct Bucket {
    EventEntry* free = nullptr;
    EventEntry* end = nullptr;
    Chunk* first = nullptr;
    Chunk* last = nullptr;
  };

  void extend(Place place);

  std::uint64_t base_ = 0;
  std::vector<Bucket> buckets_ = std::vector<Bucket>(std::size_t{wheel_count} * wheel_size);
  unsigned filled_wheels_ = 0;
  std::array<std::uint64_t, wheel_count> filled_buckets_{};
  RecordPool chunks_{sizeof(Chunk)};
};

}  // namespace telsim::detail
