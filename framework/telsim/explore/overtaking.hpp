#pragma once

#include <telsim/exchange/records.hpp>

namespace telsim::detail {

/// Whether the receiver's processor may take `later` before `earlier`, when both wait for it. They go from
/// one sender to one instance. The flags say which of them were sent with no delay.
bool can_overtake(const Message& later, bool is_later_at_once, const Message& earlier,
                  bool is_earlier_at_once);

}  // namespace telsim::detail
