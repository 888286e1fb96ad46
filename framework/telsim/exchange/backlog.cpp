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
  return unit.watches_queue &&
         unit.block->is_priority_input(message->instance->state, unit.columns[message->signal]);
}

void put_first(Backlog& backlog, Message& message) {
  if (message.is_in_line) {
    backlog.line.remove(message);
  }
  message.is_in_line = true;
  backlog.line.push_front(message);
}

/// A shared block's saved signal keeps its call going. One of the call's own blocks waits for another signal.
bool keeps_call_while_saved(const Message& message) {
  return message.unit->shared != nullptr;
}

}  // namespace

Backlog& Backlogs::of(Instance& instance) {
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

void Backlogs::free(Instance& instance) {
  SavedSignals& saved = backlogs_[instance.backlog].saved;
  for (Message* message : saved.oldest_first()) {
    --message->unit->saved;
    runtime_.messages.free(*message);
  }
  saved.clear();
  free_backlogs_.push_back(std::exchange(instance.backlog, 0));
}

void Backlogs::watch(Message& message) {
  Backlog& backlog = of(*message.instance);
  ++backlog.waiting;
  if (may_be_priority_input(message)) {
    backlog.priority_candidates.push_back(&message);
  }
}

/// What an idle instance takes next, or null: the oldest priority input, or else the oldest saved signal that
/// is on offer, or else the first in line.
Message* Backlogs::first_in_line(Backlog& backlog) {
  if (backlog.on_offer == nullptr && !backlog.saved.empty()) {
    offer_saved(backlog);
  }
  const auto urgent = std::ranges::find_if(backlog.priority_candidates, is_priority_input);
  if (urgent != backlog.priority_candidates.end()) {
    put_first(backlog, **urgent);
  }
  return backlog.line.front();
}

void Backlogs::offer_saved(Backlog& backlog) {
  backlog.on_offer = backlog.saved.take_offer(is_priority_input);
  if (backlog.on_offer == nullptr) {
    return;
  }
  Message& message = *backlog.on_offer;
  --message.unit->saved;
  if (!keeps_call_while_saved(message)) {
    ++message.call->under_way;
  }
  message.where = Message::Where::arrived;
  put_first(backlog, message);
  std::vector<Message*>& candidates = backlog.priority_candidates;
  const auto newer = std::ssize(candidates);
  note_waiting(message);
  std::rotate(candidates.begin(), candidates.begin() + newer, candidates.end());
  if (message.unit->processor != nullptr) {
    message.unit->processor->station.hold_back(message);
  }
}

/// Whether a new signal would be the next that its instance takes.
bool Backlogs::would_have_turn(const Instance& instance) const {
  const Backlog& backlog = backlogs_[instance.backlog];
  return !instance.is_busy && backlog.line.empty() && !backlog.saved.has_offers() &&
         std::ranges::none_of(backlog.priority_candidates, is_priority_input);
}

/// For a job that its processor has picked. If it must wait for its instance, holds it back in line.
bool Backlogs::has_turn(Message& message) {
  Instance& instance = *message.instance;
  Backlog& backlog = of(instance);
  if (!message.is_in_line) {
    message.is_in_line = true;
    backlog.line.push_back(message);
  }
  if (!instance.is_busy && first_in_line(backlog) == &message) {
    return true;
  }
  Station& station = message.unit->processor->station;
  station.hold_back(message);
  if (!instance.is_busy) {
    station.bring_to_front(*backlog.line.front());
  }
  return false;
}

void Backlogs::leave(Message& message) {
  Backlog& backlog = backlogs_[message.instance->backlog];
  if (message.is_in_line) {
    message.is_in_line = false;
    backlog.line.remove(message);
  }
  if (backlog.on_offer == &message) {
    backlog.on_offer = nullptr;
  }
  if (message.unit->watches_queue) {
    --backlog.waiting;
    std::erase(backlog.priority_candidates, &message);
  }
}

void Backlogs::leave_buffer(Message& message) {
  if (message.instance->backlog != 0) {
    leave(message);
  }
  if (message.unit->processor != nullptr) {
    message.unit->processor->station.withdraw(message);
  }
}

/// The caller lets go of the call.
void Backlogs::save(Message& message) {
  message.where = Message::Where::saved;
  of(*message.instance).saved.add(message);
  ++message.unit->saved;
  if (keeps_call_while_saved(message) && message.call != nullptr) {
    ++message.call->under_way;
  }
}

void Backlogs::withdraw_saved(Message& message) {
  at(*message.instance).saved.remove(message);
  --message.unit->saved;
  Call* kept = keeps_call_while_saved(message) ? message.call : nullptr;
  runtime_.messages.free(message);
  runtime_.calls.release(kept);
}

void Backlogs::transfer(Snapshot& snapshot, Instance& instance) {
  assert(at(instance).line.empty());
  std::vector<Message*> saved = at(instance).saved.oldest_first();
  snapshot.list(saved, [&](Message*& message) {
    runtime_.messages.transfer(snapshot, message, Message::Where::saved);
    bool is_offered = !snapshot.is_restoring() && at(instance).saved.is_offered(*message);
    snapshot.key(is_offered);
    if (snapshot.is_restoring()) {
      message->instance = &instance;
      save(*message);
      if (is_offered) {
        at(instance).saved.offer(*message);
      }
      if (message->call != nullptr) {
        --message->call->under_way;
      }
    }
  });
}

void Backlogs::reoffer_saved(Unit& unit, Instance& instance) {
  Backlog& backlog = backlogs_[instance.backlog];
  // A priority input has got in ahead of it, and older ones may now go first.
  if (Message* overtaken = backlog.on_offer) {
    leave_buffer(*overtaken);
    overtaken->where = Message::Where::saved;
    backlog.saved.put_back(*overtaken);
    ++unit.saved;
    if (!keeps_call_while_saved(*overtaken)) {
      --overtaken->call->under_way;
    }
  }
  backlog.saved.offer_again([&](int signal) {
    const int rule =
        unit.native == nullptr ? unit.block->first_rule(instance.state, unit.columns[signal]) : none;
    if (rule == none || unit.block->rules[rule].kind != RuleKind::save || unit.block->rules[rule].when) {
      return false;
    }
    ++unit.rule_uses[rule].count;
    return true;
  });
}

/// What an idle instance should take next, if anything is in line. With no input waiting at all, a
/// continuous signal whose condition holds is sent.
Message* Backlogs::next_in_line(Unit& unit, Instance& instance, Call* call) {
  Backlog& backlog = backlogs_[instance.backlog];
  if (Message* first = first_in_line(backlog)) {
    return first;
  }
  const bool has_input = backlog.waiting != 0;
  if (instance.backlog != 0 && backlog.is_idle()) {
    free(instance);
  }
  call = unit.shared != nullptr ? nullptr : call;
  if (unit.has_continuous && !has_input &&
      runtime_.dispatcher.look_up(unit, instance, call, nullptr, unit.block->continuous_column()) != none) {
    Message& message = runtime_.messages.make(none, call);
    message.kind = Message::Kind::continuous;
    message.sender = unit.index;
    message.sender_element = unit.individual_of(instance);
    message.origin = unit.first_party + message.sender_element;
    address(message, unit, message.sender_element);
    message.serial = runtime_.tracer.next_serial();
    if (unit.processor != nullptr) {
      message.lane = static_cast<std::uint8_t>(unit.processor->design.default_buffer);
    }
    runtime_.dispatcher.post_later(message);
  }
  return nullptr;
}

void Backlogs::offer_next(Unit& unit, Instance& instance, Call* call) {
  if (instance.is_busy) {
    return;
  }
  if (Message* first = next_in_line(unit, instance, call)) {
    unit.processor->station.bring_to_front(*first);
  }
}

}  // namespace telsim::detail
