// Signals that must wait for their instance: behind its running transition, saved, or overtaken.
#include <telsim/exchange/runtime.hpp>

#include <algorithm>

namespace telsim::detail {
namespace {

bool may_be_priority_input(const Message& message) {
  if (message.signal == none) {
    return false;
  }
  const int column = message.unit->columns[message.signal];
  return std::ranges::any_of(message.unit->block->rules,
                             [&](const Rule& rule) { return rule.is_priority && rule.column == column; });
}

bool is_priority_input(const Message* message) {
  const Unit& unit = *message->unit;
  return unit.block->is_priority_input(message->instance->state, unit.columns[message->signal]);
}

void put_first(Backlog& backlog, Message& message) {
  if (message.is_in_line) {
    backlog.line.remove(message);
  }
  message.is_in_line = true;
  backlog.line.push_front(message);
}

/// Puts the oldest priority input, if one is waiting, at the head of the line.
void promote_priority_input(Backlog& backlog) {
  const auto urgent = std::ranges::find_if(backlog.priority_candidates, is_priority_input);
  if (urgent != backlog.priority_candidates.end()) {
    put_first(backlog, **urgent);
  }
}

}  // namespace

Backlog& Runtime::backlog_of(Instance& instance) {
  if (instance.backlog == 0) {
    if (free_backlogs_.empty()) {
      free_backlogs_.push_back(static_cast<std::uint32_t>(backlogs_.size()));
      backlogs_.emplace_back();
    }
    instance.backlog = free_backlogs_.back();
    free_backlogs_.pop_back();
  }
  return backlogs_[instance.backlog];
}

void Runtime::free_backlog(Instance& instance) {
  MessageQueue& saved = backlogs_[instance.backlog].saved;
  while (Message* message = saved.front()) {
    saved.remove(*message);
    discard(*message);
  }
  free_backlogs_.push_back(std::exchange(instance.backlog, 0));
}

void Runtime::watch(Message& message) {
  Backlog& backlog = backlog_of(*message.instance);
  ++backlog.waiting;
  if (may_be_priority_input(message)) {
    backlog.priority_candidates.push_back(&message);
  }
}

/// For a job that its processor has picked. If it must wait for its instance, holds it back in line.
bool Runtime::has_turn(Message& message) {
  Instance& instance = *message.instance;
  Backlog& backlog = backlog_of(instance);
  if (!message.is_in_line) {
    message.is_in_line = true;
    backlog.line.push_back(message);
  }
  if (!instance.is_busy) {
    promote_priority_input(backlog);
    if (backlog.line.front() == &message) {
      return true;
    }
  }
  Station& station = message.unit->processor->station;
  station.hold_back(message);
  if (!instance.is_busy) {
    station.bring_to_front(*backlog.line.front());
  }
  return false;
}

void Runtime::leave_backlog(Message& message) {
  Backlog& backlog = backlogs_[message.instance->backlog];
  if (message.is_in_line) {
    message.is_in_line = false;
    backlog.line.remove(message);
  }
  if (message.unit->watches_queue) {
    --backlog.waiting;
    std::erase(backlog.priority_candidates, &message);
  }
}

/// The caller lets go of the call. A signal that a shared block saves must keep it going.
void Runtime::save(Message& message) {
  message.where = Message::Where::saved;
  backlog_of(*message.instance).saved.push_back(message);
  if (message.unit->shared != nullptr && message.call != nullptr) {
    ++message.call->under_way;
  }
}

void Runtime::reoffer_saved(const Unit& unit, Instance& instance) {
  Backlog& backlog = backlogs_[instance.backlog];
  const auto newer = std::ssize(backlog.priority_candidates);
  for (Message* message = backlog.saved.front(); message != nullptr; message = message->next_in_backlog) {
    message->where = Message::Where::arrived;
    message->is_in_line = true;
    if (unit.shared == nullptr) {
      ++message->call->under_way;
    }
    note_waiting(*message);
    if (unit.processor != nullptr) {
      unit.processor->station.hold_back(*message);
    }
  }
  std::vector<Message*>& candidates = backlog.priority_candidates;
  std::rotate(candidates.begin(), candidates.begin() + newer, candidates.end());
  backlog.line.prepend(backlog.saved);
}

/// What an idle instance should take next, if anything is in line. With no input waiting at all, a
/// continuous signal whose condition holds is sent.
Message* Runtime::next_in_line(Unit& unit, Instance& instance, Call* call) {
  Backlog& backlog = backlogs_[instance.backlog];
  if (!backlog.line.empty()) {
    promote_priority_input(backlog);
    return backlog.line.front();
  }
  const bool has_input = backlog.waiting != 0;
  if (instance.backlog != 0 && backlog.is_idle()) {
    free_backlog(instance);
  }
  call = unit.shared != nullptr ? nullptr : call;
  if (unit.has_continuous && !has_input &&
      look_up(unit, instance, call, nullptr, unit.block->continuous_column()) != none) {
    Message& message = make_message(none, call);
    message.kind = Message::Kind::continuous;
    message.unit = &unit;
    message.sender = unit.index;
    message.origin = unit.party;
    message.serial = observer != nullptr ? ++last_serial : 0;
    if (unit.processor != nullptr) {
      message.lane = static_cast<std::uint8_t>(unit.processor->design.default_buffer);
    }
    post(message, false);
  }
  return nullptr;
}

void Runtime::offer_next(Unit& unit, Instance& instance, Call* call) {
  if (instance.is_busy) {
    return;
  }
  if (Message* first = next_in_line(unit, instance, call)) {
    unit.processor->station.bring_to_front(*first);
  }
}

void Runtime::stop_timer(Unit& unit, Instance& instance, int timer, IntrusiveList<Job>& outbox) {
  Message& timeout = *std::exchange(unit.timer(instance, timer), nullptr);
  switch (timeout.where) {
    case Message::Where::delayed:
      simulation().cancel(timeout.event);
      break;
    case Message::Where::arrived:
      if (instance.backlog != 0) {
        leave_backlog(timeout);
      }
      if (unit.processor != nullptr) {
        unit.processor->station.withdraw(timeout);
      }
      break;
    case Message::Where::saved:
      backlogs_[instance.backlog].saved.remove(timeout);
      discard(timeout);
      return;
    case Message::Where::directed:
      director->forget(timeout);
      break;
    default:
      outbox.remove(timeout);
  }
  dispose(timeout);
}

}  // namespace telsim::detail
