#pragma once

#include <telsim/exchange/part.hpp>

namespace telsim::detail {

/// The memory of all messages, wherever they are.
class Messages : RuntimePart {
 public:
  explicit Messages(Runtime& runtime);

  /// With its fields at their defaults. It keeps its call going.
  [[gnu::always_inline]] Message& make(int signal, Call* call) {
    if (++live_ > limit_) [[unlikely]] {
      fail_overloaded();
    }
    auto* message = new (records_.take()) Message;
    message->signal = signal;
    message->call = call;
    if (call != nullptr) {
      ++call->under_way;
    }
    if (has_fields_ && signal != none) {
      set_default_fields(*message);
    }
    return *message;
  }
  /// Leaves the release of its call to the caller.
  void free(Message& message) {
    assert(live_ > 0 && message.stage() == Job::Stage::outside);
    --live_;
    records_.free(&message);
  }
  /// Frees it, and releases its call.
  void dispose(Message& message);

  std::int64_t live() const { return live_; }
  std::int64_t limit() const { return limit_; }
  std::vector<Message*> all() { return records_.in_use<Message>(); }
  /// Whoever holds a message transfers it with this. Restoring makes a new one.
  void transfer(Snapshot& snapshot, Message*& message, Message::Where where);

 private:
  void set_default_fields(Message& message) const;
  [[noreturn]] void fail_overloaded() const;

  RecordPool records_;
  bool has_fields_;
  std::int64_t live_ = 0;
  std::int64_t limit_;
};

}  // namespace telsim::detail
