#include <telsim/stats/box.hpp>

#include <fmt/format.h>

namespace telsim {

Box::Stay::Stay(Box& box)
    : box_{box.anchor_.line_to(box)}, entered_at_{box.enter()}, exceptions_{std::uncaught_exceptions()} {}

Box::Stay::~Stay() {
  Box* box = detail::Anchor<Box>::release(box_);
  if (box == nullptr) {
    return;
  }
  try {
    if (std::uncaught_exceptions() > exceptions_) {
      box->population_.note_exit();
    } else {
      box->exit(entered_at_);
    }
  } catch (...) {
    box->simulation().fail(std::current_exception());
  }
}

Box::Box(Simulation& simulation, const std::string& name)
    : Statistic{simulation, name},
      times_{simulation, name + " times"},
      population_{simulation, name + " population"} {
  adopt(times_);
  adopt(population_);
}

double Box::enter() {
  population_.note_entry();
  return simulation().now();
}

void Box::exit(double entered_at) {
  const double now = simulation().now();
  if (!(entered_at >= 0 && entered_at <= now)) {
    throw UsageError{
        fmt::format("at time {}: box '{}' cannot have been entered at {}; give exit what enter returned", now,
                    name(), entered_at)};
  }
  population_.note_exit();
  times_.record(now - entered_at);
}

void Box::reset() {
  times_.reset();
  population_.reset();
}

}  // namespace telsim
