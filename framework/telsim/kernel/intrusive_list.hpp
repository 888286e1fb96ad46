#pragma once

#include <cassert>
#include <utility>

namespace telsim::detail {

template <class Item>
struct ListLinks {
  Item* next = nullptr;
  Item* previous = nullptr;
};

/// A doubly linked list of items that derive from ListLinks<Item>. It owns nothing.
/// Unlike Boost.Intrusive's it has no sentinel, so it can be moved and kept in pooled records.
template <class Item>
class IntrusiveList {
 public:
  class Iterator {
   public:
    explicit Iterator(Item* item) : item_{item} {}
    Item& operator*() const { return *item_; }
    Iterator& operator++() {
      item_ = item_->next;
      return *this;
    }
    bool operator==(const Iterator&) const = default;

   private:
    Item* item_;
  };

  IntrusiveList() = default;
  explicit IntrusiveList(Item& only) : front_{&only}, back_{&only} { only.next = only.previous = nullptr; }

  bool empty() const { return front_ == nullptr; }
  Item* front() const { return front_; }
  Item* back() const { return back_; }
  Iterator begin() const { return Iterator{front_}; }
  Iterator end() const { return Iterator{nullptr}; }

  void push_back(Item& item) {
    assert(&item != front_ && &item != back_);
    item.previous = back_;
    item.next = nullptr;
    (back_ != nullptr ? back_->next : front_) = &item;
    back_ = &item;
  }

  void push_front(Item& item) { insert_after(nullptr, item); }

  /// A null `position` means the front.
  void insert_after(Item* position, Item& item) {
    assert(&item != front_ && &item != back_ && &item != position);
    Item*& link = position != nullptr ? position->next : front_;
    item.previous = position;
    item.next = link;
    (link != nullptr ? link->previous : back_) = &item;
    link = &item;
  }

  void remove(Item& item) {
    assert((item.previous != nullptr ? item.previous->next : front_) == &item);
    assert((item.next != nullptr ? item.next->previous : back_) == &item);
    (item.previous != nullptr ? item.previous->next : front_) = item.next;
    (item.next != nullptr ? item.next->previous : back_) = item.previous;
  }

  /// Null if the list is empty.
  Item* pop_front() {
    Item* item = front_;
    if (item != nullptr) {
      front_ = item->next;
      (front_ != nullptr ? front_->previous : back_) = nullptr;
    }
    return item;
  }

 private:
  Item* front_ = nullptr;
  Item* back_ = nullptr;
};

/// Items that wait to be reused, last in, first out. Unlike the list it touches no other item.
template <class Item>
class SpareStack {
 public:
  void push(Item& item) {
    assert(&item != top_);
    item.next = std::exchange(top_, &item);
  }
  /// Null if the stack is empty.
  Item* pop() { return top_ != nullptr ? std::exchange(top_, top_->next) : nullptr; }

 private:
  Item* top_ = nullptr;
};

}  // namespace telsim::detail
