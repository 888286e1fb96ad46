// Messages that find no room in their buffer, or that are taken back.
#include <telsim/exchange/runtime.hpp>

namespace telsim::detail {

/// Once all that a job sent has arrived, other free servers take their pick, which may make room for the
/// rest.
[[gnu::noinline]] void Dispatcher::enqueue_overflow(Processor& processor) {
  // In the order of service, so that none is let in for a server which a later one then takes.
  for (int lane = 0; !overflow_.empty(); ++lane) {
    for (Job* later = overflow_.front(); later != nullptr;) {
      Job& job = *std::exchange(later, later->next);
      if (job.lane == lane) {
        overflow_.remove(job);
        processor.station.start_on_other_servers();
        enqueue_at_full(static_cast<Message&>(job), processor);
      }
    }
  }
}

[[gnu::noinline]] void Dispatcher::enqueue_at_full(Message& message, Processor& processor) {
  if (message.where == Message::Where::withdrawn) {
    runtime_.messages.dispose(message);
    return;
  }
  message.where = Message::Where::arrived;
  // A continuous signal is a condition, which cannot be lost.
  switch (message.kind == Message::Kind::continuous
              ? Admission::enters
              : processor.admit(message, runtime_.backlogs.would_have_turn(*message.instance))) {
    case Admission::enters:
      runtime_.backlogs.note_waiting(message);
      processor.station.submit(message);
      break;
    case Admission::asks_again:
      message.where = Message::Where::delayed;
      message.event = Engine::schedule_key(
          simulation(), now(), [this, &message] { enqueue_at_full(message, *message.unit->processor); });
      break;
    case Admission::is_dropped:
      ++processor.dropped[message.lane];
      drop(message, processor.model.name);
      break;
  }
}

[[gnu::noinline]] void Dispatcher::drop(Message& message, std::string_view where) {
  if (is_traced_) {
    runtime_.tracer.trace_message(TraceEvent::Kind::dropped, message, where);
  }
  if (message.is_revocable()) {
    detach(message, false);
  }
  runtime_.messages.dispose(message);
}

void Dispatcher::detach(Message& message, bool is_taken_up) {
  if (message.timer != none) {
    message.unit->timer(*message.instance, message.timer) = nullptr;
  } else if (is_taken_up) {
    runtime_.pools.note_taken_up(message);
  } else {
    runtime_.pools.forget_notice(message);
  }
}

void Dispatcher::withdraw(Message& message) {
  using enum Message::Where;
  switch (message.where) {
    case delayed:
      simulation().cancel(message.event);
      break;
    case arrived:
      runtime_.backlogs.leave_buffer(message);
      if (message.unit->processor != nullptr) {
        runtime_.backlogs.offer_next(*message.unit, *message.instance, message.call);
      }
      break;
    case saved:
      runtime_.backlogs.withdraw_saved(message);
      return;
    case directed:
      director_->forget(message);
      break;
    case outbox:
      // Whoever empties that outbox may be halfway through it.
      message.where = withdrawn;
      return;
    case pool_queue:  // Its Claim takes it out.
    case on_link:     // Timeouts and grants stay in their node.
    case withdrawn:
      assert(false);
      return;
  }
  runtime_.messages.dispose(message);
}

}  // namespace telsim::detail
