// The core's classes that stand behind CSIM's objects.
#pragma once

#include <typeinfo>

#include <telsim/process/process_class.hpp>
#include <telsim/resources/buffer.hpp>
#include <telsim/resources/event.hpp>
#include <telsim/resources/facility.hpp>
#include <telsim/resources/mailbox.hpp>
#include <telsim/resources/storage.hpp>
#include <telsim/stats/box.hpp>
#include <telsim/stats/meter.hpp>

#include "csim_calls.h"

namespace telsim::csim {

using LongMailbox = Mailbox<long>;
using LongMailboxSet = MailboxSet<long>;

/// CSIM takes a discipline and its parameters in separate calls, in any order.
struct TunedFacility final : Facility {
  using Facility::Facility;

  csim_discipline discipline = fcfs;
  double slice = 1;
  double phase = 0;
  double period = 1;
  std::vector<double> stretches;
  bool reports_classes = false;
};

/// Null unless `core` is of this very class. Much quicker than a dynamic_cast.
template <class Kind>
Kind* exactly(Component& core) {
  return typeid(core) == typeid(Kind) ? static_cast<Kind*>(&core) : nullptr;
}

}  // namespace telsim::csim
