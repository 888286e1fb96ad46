// The signals that an instance cannot take yet. Most instances never have any.
#pragma once

#include <algorithm>
#include <deque>

#include <telsim/exchange/part.hpp>

namespace telsim::detail {

/// Messages in order, linked by next_in_backlog.
class MessageQueue {
 public:
  bool empty() const { return front_ == nullptr; }
  Message* front() const { return front_; }

  void push_back(Message& message) {
    message.next_in_backlog = nullptr;
    (empty() ? front_ : back_->next_in_backlog) = &message;
    back_ = &message;
  }

  void push_front(Message& message) {
    back_ = empty() ? &message : back_;
    message.next_in_backlog = std::exchange(front_, &message);
  }

  /// False if it is not here.
  bool remove(Message& message) {
    Message* before = nullptr;
    for (Message* other = front_; other != &message; other = other->next_in_backlog) {
      if (other == nullptr) {
        return false;
      }
      before = other;
    }
    (before != nullptr ? before->next_in_backlog : front_) = message.next_in_backlog;
    back_ = back_ == &message ? before : back_;
    return true;
  }

  /// Moves all of `earlier` in ahead of these.
  void prepend(MessageQueue& earlier) {
    if (!earlier.empty()) {
      back_ = empty() ? earlier.back_ : back_;
      earlier.back_->next_in_backlog = std::exchange(front_, earlier.front_);
      earlier = {};
    }
  }

 private:
  Message* front_ = nullptr;
  Message* back_ = nullptr;
};

/// The signals that an instance has saved, in one pile for each name. A state that saves a name again
/// passes over its whole pile in one step.
class SavedSignals {
 public:
  bool empty() const { return size_ == 0; }
  bool has_offers() const {
    return std::ranges::any_of(piles_, [](const Pile& pile) { return !pile.offered.empty(); });
  }

  void add(Message& message) {
    if (!message.was_saved) {
      message.was_saved = true;
      message.rank = ++last_rank_;
    }
    pile_of(message).kept.push_back(message);
    ++size_;
  }

  bool is_offered(const Message& message) {
    const Message* other = pile_of(message).offered.front();
    while (other != nullptr && other != &message) {
      other = other->next_in_backlog;
    }
    return other != nullptr;
  }

  /// Puts one that is kept on offer, behind the others of its name.
  void offer(Message& message) {
    pile_of(message).kept.remove(message);
    pile_of(message).offered.push_back(message);
  }

  /// For one that take_offer has given, and that has not had its turn.
  void put_back(Message& message) {
    pile_of(message).offered.push_front(message);
    ++size_;
  }

  void remove(Message& message) {
    if (Pile& pile = pile_of(message); !pile.offered.remove(message)) {
      pile.kept.remove(message);
    }
    --size_;
  }

  /// After a change of state: all are on offer again, but for the names that `is_saved_again`.
  template <class Test>
  void offer_again(const Test& is_saved_again) {
    for (Pile& pile : piles_) {
      pile.offered.prepend(pile.kept);
      if (!pile.offered.empty() && is_saved_again(pile.signal)) {
        pile.kept.prepend(pile.offered);
      }
    }
  }

  /// Takes out the oldest on offer that `is_urgent`, or else the oldest of all; null if none is on offer.
  template <class Test>
  Message* take_offer(const Test& is_urgent) {
    const auto order = [&](const Message* message) { return std::pair{!is_urgent(message), message->rank}; };
    Message* first = nullptr;
    for (const Pile& pile : piles_) {
      if (!pile.offered.empty() && (first == nullptr || order(pile.offered.front()) < order(first))) {
        first = pile.offered.front();
      }
    }
    if (first != nullptr) {
      remove(*first);
    }
    return first;
  }

  std::vector<Message*> oldest_first() const {
    std::vector<Message*> all;
    for (const Pile& pile : piles_) {
      for (const MessageQueue& queue : {pile.kept, pile.offered}) {
        for (Message* message = queue.front(); message != nullptr; message = message->next_in_backlog) {
          all.push_back(message);
        }
      }
    }
    std::ranges::sort(all, {}, [](const Message* message) { return message->rank; });
    return all;
  }

  void clear() {
    piles_.clear();
    size_ = 0;
  }

 private:
  struct Pile {
    int signal;
    MessageQueue kept;     // Until the state changes.
    MessageQueue offered;  // Each waits for its turn.
  };

  Pile& pile_of(const Message& message) {
    const auto found = std::ranges::find(piles_, message.signal, &Pile::signal);
    return found != piles_.end() ? *found : piles_.emplace_back(Pile{message.signal});
  }

  std::vector<Pile> piles_;
  std::size_t size_ = 0;
  std::uint64_t last_rank_ = 0;
};

struct Backlog {
  bool is_idle() const { return line.empty() && saved.empty() && waiting == 0; }

  /// Those that found the instance busy, behind `on_offer`. They go first, and in this order.
  MessageQueue line;
  SavedSignals saved;
  Message* on_offer = nullptr;  ///< The one saved signal whose turn has come.
  // Kept only by blocks with priority inputs or continuous signals:
  std::size_t waiting = 0;
  std::vector<Message*> priority_candidates;
};

/// The backlogs of all instances, and whose turn it is in each.
class Backlogs : RuntimePart {
 public:
  using RuntimePart::RuntimePart;

  /// An empty one if it has none, which must stay so.
  Backlog& at(const Instance& instance) { return backlogs_[instance.backlog]; }
  void note_waiting(Message& message) {
    if (message.unit->watches_queue) [[unlikely]] {
      watch(message);
    }
  }
  bool would_have_turn(const Instance& instance) const;
  bool has_turn(Message& message);
  void leave(Message& message);
  void leave_buffer(Message& message);
  void save(Message& message);
  /// Frees a saved message.
  void withdraw_saved(Message& message);
  void reoffer_saved(Unit& unit, Instance& instance);
  Message* next_in_line(Unit& unit, Instance& instance, Call* call);
  void offer_next(Unit& unit, Instance& instance, Call* call);
  /// With its saved signals.
  void free(Instance& instance);
  void transfer(Snapshot& snapshot, Instance& instance);

 private:
  Backlog& of(Instance& instance);
  void watch(Message& message);
  Message* first_in_line(Backlog& backlog);
  void offer_saved(Backlog& backlog);

  std::deque<Backlog> backlogs_{1};
  std::vector<std::uint32_t> free_backlogs_;
};

}  // namespace telsim::detail
