#pragma once

#include <telsim/kernel/intrusive_list.hpp>

namespace telsim::detail {

/// Something of the user's that points into a Runtime, and may be destroyed before it or after.
struct Guest : ListLinks<Guest> {
  /// Lets go of the Runtime, which is still whole, and leaves its list of guests.
  virtual void depart() = 0;

 protected:
  ~Guest() = default;
};

}  // namespace telsim::detail
