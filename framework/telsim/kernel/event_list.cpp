#include <telsim/kernel/event_list.hpp>

#include <algorithm>
#include <utility>

namespace telsim::detail {
namespace {

// A bucket of at most this many entries is sorted; a larger one is spread over the wheels below.
constexpr std::ptrdiff_t sort_limit = 20;
// An insertion that would pass more entries than this sends them back to the wheels.
constexpr std::ptrdiff_t pass_limit = 32;
// Room before the head, where an event that comes first is put without moving the others.
constexpr std::ptrdiff_t front_gap = 8;
constexpr std::ptrdiff_t batch_size = 6;
// With more events than this, what they act on does not all stay in the cache.
constexpr std::size_t large_list = 256;

}  // namespace

EventList::EventList(const CallbackTable& callbacks)
    : callbacks_{callbacks}, near_(128), buckets_(wheel_count * wheel_size) {
  head_ = tail_ = near_.data() + front_gap;
}

void EventList::push_far(EventEntry entry) {
  if (alternative_ != nullptr) [[unlikely]] {
    alternative_->push(entry);
  } else {
    push_to_wheel(entry);
  }
}

void EventList::extend(unsigned wheel, unsigned digit) {
  filled_buckets_[wheel] |= std::uint64_t{1} << digit;
  filled_wheels_ |= 1U << wheel;
  Bucket& bucket = buckets_[wheel * wheel_size + digit];
  auto* chunk = new (chunks_.take()) Chunk;
  (bucket.first == nullptr ? bucket.first : bucket.last->next) = chunk;
  bucket.last = chunk;
  bucket.free = chunk->entries.data();
  bucket.end = bucket.free + chunk_size;
}

void EventList::make_room_near() {
  const std::ptrdiff_t count = tail_ - head_;
  const std::ptrdiff_t offset = head_ - near_.data();
  if (count > std::ssize(near_) / 2) {
    near_.resize(near_.size() * 2);
  }
  const std::ptrdiff_t new_offset = std::min(offset, front_gap);
  head_ = near_.data() + new_offset;
  if (new_offset != offset) {
    std::copy_n(near_.data() + offset, count, head_);
  }
  tail_ = head_ + count;
}

inline void EventList::insert_sorted(EventEntry entry) {
  if (tail_ == near_.data() + near_.size()) [[unlikely]] {
    make_room_near();
  }
  EventEntry* place = tail_++;
  for (; place != head_ && place[-1].key > entry.key; --place) {
    *place = place[-1];
  }
  *place = entry;
}

void EventList::push_near(EventEntry entry, TimeKey now) {
  const bool passes_many = tail_ - head_ > pass_limit && tail_[-pass_limit].key > entry.key;
  if (passes_many && alternative_ == nullptr) [[unlikely]] {
    EventEntry* later = std::partition_point(head_, tail_, [&](const auto& e) { return e.key <= now; });
    std::for_each(later, tail_, [&](const EventEntry& moved) { push_far(moved); });
    tail_ = later;
    near_limit_ = now;
    if (entry.key > now) {
      push_far(entry);
      return;
    }
  }
  insert_sorted(entry);
}

/// Empties a bucket through `visit`, which may push to it again.
template <class Visitor>
void EventList::drain(unsigned wheel, unsigned digit, Visitor visit) {
  filled_buckets_[wheel] &= ~(std::uint64_t{1} << digit);
  if (filled_buckets_[wheel] == 0) {
    filled_wheels_ &= ~(1U << wheel);
  }
  const Bucket bucket = std::exchange(buckets_[wheel * wheel_size + digit], Bucket{});
  for (Chunk* chunk = bucket.first; chunk != nullptr;) {
    const bool is_last = chunk == bucket.last;
    Chunk* next = is_last ? nullptr : chunk->next;
    __builtin_prefetch(next);
    const EventEntry* end = is_last ? bucket.free : chunk->entries.data() + chunk_size;
    for (const EventEntry* entry = chunk->entries.data(); entry != end; ++entry) {
      visit(*entry);
    }
    chunks_.give_back(chunk);
    chunk = next;
  }
}

inline bool EventList::is_small(unsigned wheel, unsigned digit) const {
  const Bucket& bucket = buckets_[wheel * wheel_size + digit];
  return bucket.first == bucket.last && bucket.end - bucket.free >= chunk_size - sort_limit;
}

/// Takes a few buckets at a time, so that the cache misses of their events overlap.
inline void EventList::sort_from(unsigned wheel, unsigned digit) {
  const unsigned first_digit = digit;
  for (;;) {
    drain(wheel, digit, [this](const EventEntry& entry) { insert_sorted(entry); });
    const std::uint64_t rest = filled_buckets_[wheel];
    if (tail_ - head_ >= batch_size || rest == 0 || !is_small(wheel, std::countr_zero(rest))) {
      break;
    }
    digit = std::countr_zero(rest);
  }
  const std::uint64_t span = std::uint64_t{digit - first_digit + 1} << (wheel * digit_bits);
  near_limit_ = filled_wheels_ != 0 ? static_cast<TimeKey>(base_ + span - 1) : no_limit;
  if (callbacks_.size() > large_list) {
    std::for_each(head_, head_ + std::min(tail_ - head_, pass_limit),
                  [this](const EventEntry& entry) { callbacks_.prefetch_subjects(entry.slot); });
  }
}

bool EventList::refill(TimeKey limit) {
  head_ = tail_ = near_.data() + front_gap;
  if (alternative_ != nullptr) [[unlikely]] {
    return refill_from_alternative(limit);
  }
  while (filled_wheels_ != 0) {
    const unsigned wheel = std::countr_zero(filled_wheels_);
    const unsigned digit = std::countr_zero(filled_buckets_[wheel]);
    const unsigned shift = wheel * digit_bits;
    const std::uint64_t first_key = ((base_ >> shift) / wheel_size * wheel_size + digit) << shift;
    if (static_cast<TimeKey>(first_key) > limit) {
      near_limit_ = std::max(near_limit_, limit);
      return false;
    }
    base_ = first_key;
    if (wheel == 0 || is_small(wheel, digit)) {
      sort_from(wheel, digit);
      return true;
    }
    drain(wheel, digit, [this](const EventEntry& entry) { push_to_wheel(entry); });
  }
  // Only cancelled entries may have led here, with the clock left behind; so start afresh.
  base_ = 0;
  near_limit_ = no_limit;
  return false;
}

bool EventList::refill_from_alternative(TimeKey limit) {
  const EventEntry* first = alternative_->front();
  if (first == nullptr || first->key > limit) {
    return false;
  }
  *tail_++ = *first;
  alternative_->pop();
  return true;
}

void EventList::remove_if(const std::function<bool(const EventEntry&)>& is_dead) {
  tail_ = std::remove_if(head_, tail_, std::cref(is_dead));
  for (unsigned wheel = 0; wheel < wheel_count; ++wheel) {
    for (std::uint64_t digits = filled_buckets_[wheel]; digits != 0; digits &= digits - 1) {
      drain(wheel, std::countr_zero(digits), [&](const EventEntry& entry) {
        if (!is_dead(entry)) {
          push_far(entry);
        }
      });
    }
  }
}

std::vector<EventEntry> EventList::take_all() {
  std::vector<EventEntry> entries;
  while (const EventEntry* entry = front(no_limit)) {
    entries.push_back(*entry);
    pop();
  }
  return entries;
}

}  // namespace telsim::detail
