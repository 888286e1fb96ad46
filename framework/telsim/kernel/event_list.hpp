#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <functional>
#include <memory>
#include <vector>

#include <telsim/kernel/callback_table.hpp>
#include <telsim/kernel/record_pool.hpp>

namespace telsim {

/// A time as an integer that sorts like it: the bits of a double, or whole nanoseconds. Never negative.
using TimeKey = std::int64_t;

struct EventEntry {
  TimeKey key;
  std::uint32_t slot;
  std::uint32_t generation;
};

/// Another structure for pending events, to study event lists with: see Simulation::use_event_list.
/// Entries must leave in the order of their keys, and equal keys in the order in which they came.
class AlternativeEventList {
 public:
  virtual ~AlternativeEventList() = default;
  virtual void push(const EventEntry& entry) = 0;
  /// Null if the list is empty.
  virtual const EventEntry* front() const = 0;
  virtual void pop() = 0;
};

namespace detail {

/// Pending events, by key and then by arrival.
///
/// The next few are kept sorted. All others lie unsorted in a hierarchy of wheels, one for each six bits
/// of the key, under the highest digit in which they differ from the present. A bucket is spread over
/// the wheels below when its time comes. There is no bucket width to guess, so microsecond jobs among
/// timers of hours cost no more than an even mix, and every move keeps the order of equal keys.
class EventList {
 public:
  /// It fetches what `callbacks` act on into the cache as their events come near.
  explicit EventList(const CallbackTable& callbacks);

  /// `now` is the clock, which is never past `entry.key`.
  [[gnu::always_inline]] void push(EventEntry entry, TimeKey now) {
    if (entry.key > near_limit_) {
      push_far(entry);
    } else if (head_ != near_.data() && (head_ == tail_ || entry.key < head_->key)) {
      *--head_ = entry;
    } else {
      push_near(entry, now);
    }
  }

  /// The first entry, or null if none is due by `limit`.
  /// The clock must move on to that entry, or to `limit`, before anything else is pushed.
  const EventEntry* front(TimeKey limit) {
    if (head_ == tail_ && !refill(limit)) {
      return nullptr;
    }
    return head_->key <= limit ? head_ : nullptr;
  }

  void pop() { ++head_; }

  /// True only if nothing is due by `key`. It may say false when it cannot tell cheaply.
  bool surely_nothing_by(TimeKey key) const { return head_ != tail_ ? key < head_->key : key <= near_limit_; }

  void remove_if(const std::function<bool(const EventEntry&)>& is_dead);

  /// Empties the list and returns what it held, in order. Any key may be pushed afterwards.
  std::vector<EventEntry> take_all();

  /// The list must be empty.
  void use(AlternativeEventList& alternative) {
    alternative_ = &alternative;
    near_limit_ = -1;
  }

 private:
  static constexpr TimeKey no_limit = INT64_MAX;
  static constexpr int digit_bits = 6;
  static constexpr int wheel_size = 1 << digit_bits;
  static constexpr int wheel_count = 11;
  static constexpr int chunk_size = 31;

  // Buckets are chains of pooled chunks, so that memory follows the number of events pending.
  struct Chunk {
    std::array<EventEntry, chunk_size> entries;
    Chunk* next;
  };
  struct Bucket {
    EventEntry* free = nullptr;
    EventEntry* end = nullptr;
    Chunk* first = nullptr;
    Chunk* last = nullptr;
  };

  void push_to_wheel(EventEntry entry) {
    const auto key = static_cast<std::uint64_t>(entry.key);
    const unsigned wheel = (63U - std::countl_zero((key ^ base_) | 1U)) / digit_bits;
    const unsigned digit = (key >> (wheel * digit_bits)) % wheel_size;
    Bucket& bucket = buckets_[wheel * wheel_size + digit];
    if (bucket.free == bucket.end) [[unlikely]] {
      extend(wheel, digit);
    }
    *bucket.free++ = entry;
  }

  void push_far(EventEntry entry);
  void push_near(EventEntry entry, TimeKey now);
  void insert_sorted(EventEntry entry);
  void make_room_near();
  void extend(unsigned wheel, unsigned digit);
  bool is_small(unsigned wheel, unsigned digit) const;
  void sort_from(unsigned wheel, unsigned digit);
  bool refill(TimeKey limit);
  bool refill_from_alternative(TimeKey limit);
  template <class Visitor>
  void drain(unsigned wheel, unsigned digit, Visitor visit);

  // Sorted, from head_ to tail_: every entry whose key is at most near_limit_.
  EventEntry* head_;
  EventEntry* tail_;
  TimeKey near_limit_ = no_limit;
  std::uint64_t base_ = 0;
  AlternativeEventList* alternative_ = nullptr;
  const CallbackTable& callbacks_;
  unsigned filled_wheels_ = 0;
  std::array<std::uint64_t, wheel_count> filled_buckets_{};
  std::vector<EventEntry> near_;
  std::vector<Bucket> buckets_;
  RecordPool chunks_{sizeof(Chunk)};
};

}  // namespace detail
}  // namespace telsim
