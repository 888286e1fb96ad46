// A process's use of a facility: in the plain line if it can be, and otherwise as a visit.
#include <telsim/resources/facility.hpp>

namespace telsim {

using detail::ProcessState;

detail::Fiber* Facility::begin_use(ProcessState& self, double service) {
  check_service(service);
  const bool is_observed = self.membership != nullptr || scheduler().trace() != nullptr;
  const bool is_open = !line_.empty() || (may_use_line_ && present_ == 0);
  if (!is_open || is_observed || self.carrier != nullptr || self.must_throw()) {
    return begin_visit(self, service);
  }
  self.is_in_plain_line = true;
  self.wait_record = this;
  ++present_;
  return line_.join(self, service, now()) ? scheduler().begin_hold(self, service)
                                          : scheduler().begin_wait(self, *this);
}

void Facility::end_use(ProcessState& self) {
  if (!self.is_in_plain_line || self.must_throw() || self.scheduler->trace() != nullptr) {
    end_visit(self);
    return;
  }
  self.is_in_plain_line = false;
  Facility& facility = *static_cast<Facility*>(self.wait_record);
  const double now = facility.now();
  --facility.present_;
  ++facility.totals_.completions;
  facility.totals_.service += now - facility.line_.turn_began();
  facility.totals_.response += now - self.waits_since;
  if (ProcessState* successor = facility.line_.pass_on(now)) {
    self.scheduler->wake_after(*successor, detail::PlainLine::demand_of(*successor));
  }
}

}  // namespace telsim
