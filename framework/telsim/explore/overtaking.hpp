#pragma once

#include <telsim/exchange/records.hpp>

namespace telsim::detail {

/// Without making a leg for it.
int state_of_receiver(const Message& message);

/// Whether it is a priority input in the present state of its receiver.
bool goes_first(const Message& message);

/// Whether the receiver's processor may take `later` before `earlier`, when both wait for it. They go from
/// one sender to one instance. The flags say which of them were sent with no delay.
bool can_overtake(const Message& later, bool is_later_at_once, const Message& earlier,
                  bool is_earlier_at_once);

}  // namespace telsim::detail
