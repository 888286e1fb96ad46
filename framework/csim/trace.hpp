#pragma once

namespace telsim::csim {

/// The trace belongs to a Simulation, so a rerun takes it off the old one and puts it on the new.
void detach_trace();
void attach_trace();

}  // namespace telsim::csim
