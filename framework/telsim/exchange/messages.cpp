#include <telsim/exchange/runtime.hpp>

namespace telsim::detail {
namespace {

std::size_t max_fields(const Model& model) {
  std::size_t most = 0;
  for (const Signal& signal : model.signals) {
    most = std::max(most, signal.fields.size());
  }
  return most;
}

}  // namespace

Messages::Messages(Runtime& runtime)
    : RuntimePart{runtime},
      records_{sizeof(Message) + max_fields(model_) * sizeof(double)},
      has_fields_{max_fields(model_) != 0},
      limit_{model_.run.max_calls * 4} {}

void Messages::set_default_fields(Message& message) const {
  double* value = message.fields();
  for (const Field& field : model_.signals[message.signal].fields) {
    *value++ = field.initial;
  }
}

void Messages::fail_overloaded() const {
  runtime_.fail_overloaded(limit_, "messages are");
}

void Messages::transfer(Snapshot& snapshot, Message*& message, Message::Where where) {
  int signal = snapshot.is_restoring() ? none : message->signal;
  Call* call = snapshot.is_restoring() ? nullptr : message->call;
  snapshot.key(signal);
  runtime_.calls.transfer_reference(snapshot, call);
  if (snapshot.is_restoring()) {
    message = &make(signal, call);
    message->where = where;
  }
  Message::Kind kind = message->kind;
  runtime_.transfer_reference(snapshot, message->unit, true);
  snapshot.key(kind, message->sender, message->sender_element, message->origin, message->via, message->timer);
  message->kind = kind;
  if (snapshot.is_restoring() && message->timer != none) {
    message->instance = &runtime_.calls.instance_of(*message->unit, call);
    message->unit->timer(*message->instance, message->timer) = message;
  }
  runtime_.pools.transfer_grant(snapshot, *message);
  if (signal != none) {
    snapshot.numbers(message->fields(), snapshot.relevance.fields[signal]);
  }
}

}  // namespace telsim::detail
