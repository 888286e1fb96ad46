#include <telsim/explore/overtaking.hpp>

#include <telsim/exchange/runtime.hpp>

namespace telsim::detail {

int state_of_receiver(const Message& message) {
  const Unit& unit = *message.unit;
  if (unit.shared != nullptr) {
    return unit.runtime->calls.instance_of(message).state;
  }
  for (Leg* leg = &message.call->first_leg(); leg != nullptr; leg = leg->next) {
    if (leg->node == unit.node) {
      return unit.instance_in(*leg, individual_of(message)).state;
    }
  }
  return 0;
}

bool goes_first(const Message& message) {
  const Unit& unit = *message.unit;
  return unit.watches_queue && message.signal != none &&
         unit.block->is_priority_input(state_of_receiver(message), unit.columns[message.signal]);
}

namespace {

bool continues_job(const Message& message, bool is_at_once) {
  const Unit& unit = *message.unit;
  const std::vector<Block>& blocks = unit.node->design.blocks;
  return is_at_once && unit.receptions[message.signal].is_direct && message.sender >= 0 &&
         message.sender < std::ssize(blocks) && blocks[message.sender].processor == unit.block->processor;
}

}  // namespace

bool can_overtake(const Message& later, bool is_later_at_once, const Message& earlier,
                  bool is_earlier_at_once) {
  // A continuous signal gives way to every input.
  if (later.signal == none || earlier.signal == none) {
    return later.signal != none;
  }
  const Unit& unit = *later.unit;
  if (unit.home == nullptr) {
    return false;
  }
  return unit.home->may_precede(unit.receptions[later.signal].buffer,
                                unit.receptions[earlier.signal].buffer) ||
         (continues_job(later, is_later_at_once) && !continues_job(earlier, is_earlier_at_once)) ||
         (goes_first(later) && !goes_first(earlier));
}

}  // namespace telsim::detail
