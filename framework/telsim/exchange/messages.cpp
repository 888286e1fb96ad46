#include <telsim/exchange/runtime.hpp>

namespace telsim::detail {
namespace {

/// A signal for each individual, and each of its timers, are no sign of overload.
std::int64_t messages_of_individuals(const Model& model) {
  std::int64_t count = 0;
  for (const NodeModel& node : model.nodes) {
    for (std::size_t i = 0; i < node.individuals.size(); ++i) {
      const Block& block = model.designs[node.design].blocks[i];
      count += block.is_shared && block.count
                   ? node.individuals[i] * (1 + std::ssize(block.timers) + std::ssize(block.periodic))
                   : 0;
    }
  }
  return count;
}

}  // namespace

Messages::Messages(Runtime& runtime)
    : RuntimePart{runtime},
      records_{sizeof(Message) + (max_fields(model_) + (has_individuals(model_) ? 1 : 0)) * sizeof(double)},
      has_fields_{max_fields(model_) != 0},
      limit_{model_.run.max_calls * 4 + messages_of_individuals(model_)} {}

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
  int individual = snapshot.is_restoring() ? 0 : individual_of(*message);
  runtime_.transfer_reference(snapshot, message->unit, true);
  if (message->unit->is_array) {
    snapshot.key(individual);
    address(*message, *message->unit, individual);
  }
  snapshot.key(kind, message->sender, message->sender_element, message->origin, message->via, message->timer);
  message->kind = kind;
  if (snapshot.is_restoring() && message->timer != none) {
    message->instance = &runtime_.calls.instance_of(*message);
    message->unit->timer(*message->instance, message->timer) = message;
  }
  runtime_.pools.transfer_notice(snapshot, *message);
  if (signal != none) {
    snapshot.numbers(message->fields(), snapshot.relevance.fields[signal]);
  }
}

}  // namespace telsim::detail
