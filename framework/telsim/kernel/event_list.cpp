#include <telsim/kernel/event_list.hpp>

#include <algorithm>
#include <numeric>
#include <utility>

namespace telsim::detail {
namespace {

// Buckets are gathered until a batch has the first size. A bucket that would pass the second is spread
// over the wheels below.
constexpr std::size_t small_batch = 24;
constexpr std::size_t largest_batch = 96;
// Room before the head, for the entries that an insertion passes.
constexpr std::ptrdiff_t front_gap = 32;
// With more events than these, what they act on leaves the nearest cache, and then the last.
constexpr std::size_t large_list = 256;
constexpr std::size_t huge_list = 100'000;

void insertion_sort(std::span<EventEntry> entries) {
  for (std::size_t i = 1; i < entries.size(); ++i) {
    if (entries[i].key < entries[i - 1].key) [[unlikely]] {
      const EventEntry entry = entries[i];
      std::size_t place = i;
      for (; place != 0 && entries[place - 1].key > entry.key; --place) {
        entries[place] = entries[place - 1];
      }
      entries[place] = entry;
    }
  }
}

/// A stable sort of keys from `low` to `high`. Counting them into bins nearly sorts them, and unlike
/// comparing it leaves the processor no branches to mispredict.
void sort_batch(std::span<const EventEntry> batch, TimeKey low, TimeKey high, EventEntry* sorted) {
  const int bin_bits = static_cast<int>(std::bit_width(batch.size())) + 1;
  const int shift =
      std::max(0, static_cast<int>(std::bit_width(static_cast<std::uint64_t>(high - low))) - bin_bits);
  std::array<std::uint8_t, 4 * std::bit_floor(largest_batch)> starts{};
  for (const EventEntry& entry : batch) {
    ++starts[(entry.key - low) >> shift];
  }
  std::uint8_t* end = starts.data() + ((high - low) >> shift) + 1;
  std::exclusive_scan(starts.data(), end, starts.data(), std::uint8_t{0});
  for (const EventEntry& entry : batch) {
    sorted[starts[(entry.key - low) >> shift]++] = entry;
  }
  insertion_sort({sorted, batch.size()});
}

}  // namespace

EventList::EventList(const CallbackTable& callbacks) : near_(4 * largest_batch), callbacks_{callbacks} {
  head_ = near_.data() + front_gap;
  end_near(head_, no_limit);
}

void EventList::push_far(EventEntry entry) {
  if (alternative_ != nullptr) [[unlikely]] {
    alternative_->push(entry);
  } else {
    far_.push(entry);
  }
}

/// Leaves room at both ends, in proportion to the length so that the moving is seldom done.
void EventList::make_room() {
  const std::ptrdiff_t count = tail_ - head_ + 1;
  const std::ptrdiff_t offset = head_ - near_.data();
  const std::ptrdiff_t gap = front_gap + count / 4;
  if (gap + count + count / 2 >= std::ssize(near_)) {
    near_.resize(gap + 2 * count);
  }
  head_ = near_.data() + gap;
  std::memmove(head_, near_.data() + offset, count * sizeof(EventEntry));
  tail_ = head_ + count - 1;
}

void EventList::push_among_many(EventEntry entry, TimeKey now) {
  if (head_ == near_.data() || tail_ == &near_.back()) {
    make_room();
  }
  if (tail_ - head_ <= pass_limit || entry.key < head_[pass_limit / 2].key) {
    insert_from_head(entry);
    return;
  }
  if (entry.key < tail_[-pass_limit].key) {
    EventEntry* later = std::partition_point(head_, tail_, [&](const auto& e) { return e.key <= now; });
    std::for_each(later, tail_, [&](const EventEntry& moved) { far_.push(moved); });
    end_near(later, now + 1);
    if (entry.key > now) {
      far_.push(entry);
      return;
    }
  }
  EventEntry* place = ++tail_;
  for (; place != head_ && place[-1].key > entry.key; --place) {
    *place = place[-1];
  }
  *place = entry;
}

const EventEntry* EventList::search_front(TimeKey limit) {
  while (head_->key <= limit && (head_ != tail_ || refill(limit))) {
    if (head_ == tail_) {
      continue;
    }
    if (is_live(*head_)) {
      return head_->key <= limit ? head_ : nullptr;
    }
    pop();
    --cancelled_;
  }
  return nullptr;
}

/// False if nothing is due by `limit`. A batch may turn out to have been cancelled, and leave nothing.
bool EventList::refill(TimeKey limit) {
  const TimeKey far_from = tail_->key;
  head_ = near_.data() + front_gap;
  end_near(head_, far_from);
  if (alternative_ != nullptr) [[unlikely]] {
    return refill_from_alternative(limit);
  }
  while (!far_.empty()) {
    const EventWheels::Place place = far_.first();
    if (far_.first_key(place) > limit) {
      end_near(tail_, far_.first_key(place));
      return false;
    }
    far_.set_base(far_.first_key(place));
    if (far_.size(place) <= largest_batch) {
      take_batch(place);
      return true;
    }
    if (EventWheels::width_bits(place) == 0) {
      take_equal_keys(place);
      return true;
    }
    far_.drain(place, [this](const EventEntry& entry) { far_.push(entry); });
  }
  start_afresh(tail_);
  return false;
}

/// The near entries end at `tail`, and `place` was the last bucket that they came from.
void EventList::end_batch(EventEntry* tail, EventWheels::Place place) {
  if (far_.empty()) {
    start_afresh(tail);
  } else {
    end_near(tail, far_.last_key(place) + 1);
  }
}

/// Only cancelled entries may have emptied the wheels, with the clock left behind their base.
void EventList::start_afresh(EventEntry* tail) {
  far_.set_base(0);
  end_near(tail, no_limit);
}

void EventList::take_equal_keys(EventWheels::Place place) {
  near_.resize(std::max(near_.size(), front_gap + far_.size(place) + 1));
  EventEntry* tail = head_ = near_.data() + front_gap;
  far_.drain(place, [&](const EventEntry& entry) { *tail++ = entry; });
  end_batch(tail, place);
}

/// Takes many entries at a time, so that their cache misses overlap.
void EventList::take_batch(EventWheels::Place place) {
  std::array<EventEntry, largest_batch> batch;
  std::size_t taken = 0;
  std::size_t live = 0;
  const TimeKey low = far_.first_key(place);
  for (;;) {
    taken += far_.size(place);
    far_.drain(place, [&](const EventEntry& entry) {
      batch[live] = entry;
      live += is_live(entry) ? 1 : 0;
    });
    if (live >= small_batch || far_.empty()) {
      break;
    }
    const EventWheels::Place next = far_.first();
    if (EventWheels::width_bits(next) != EventWheels::width_bits(place) ||
        live + far_.size(next) > largest_batch) {
      break;
    }
    place = next;
  }
  cancelled_ -= taken - live;
  sort_batch({batch.data(), live}, low, far_.last_key(place), head_);
  end_batch(head_ + live, place);
  if (callbacks_.size() > large_list) {
    for (const EventEntry& entry : std::span{head_, tail_}) {
      callbacks_.prefetch_subjects(entry.slot, callbacks_.size() > huge_list);
    }
  }
}

bool EventList::refill_from_alternative(TimeKey limit) {
  const EventEntry* first = alternative_->front();
  if (first == nullptr || first->key > limit) {
    return false;
  }
  *--head_ = *first;
  alternative_->pop();
  return true;
}

void EventList::sweep_cancelled() {
  const auto is_dropped = [this](const EventEntry& entry) {
    const bool is_cancelled = !is_live(entry);
    cancelled_ -= is_cancelled ? 1 : 0;
    return is_cancelled;
  };
  const TimeKey far_from = tail_->key;
  end_near(std::remove_if(head_, tail_, is_dropped), far_from);
  // The live are gathered without a branch, so that the cache misses of looking overlap.
  std::array<EventEntry, largest_batch> batch;
  std::size_t live = 0;
  const auto put_back = [&] {
    std::for_each_n(batch.begin(), std::exchange(live, 0),
                    [this](const EventEntry& entry) { far_.push(entry); });
  };
  for (const EventWheels::Place place : far_.filled()) {
    far_.drain(place, [&](const EventEntry& entry) {
      batch[live] = entry;
      live += is_dropped(entry) ? 0 : 1;
      if (live == batch.size()) {
        put_back();
      }
    });
    put_back();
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
