#include <telsim/spec/allowance.hpp>

#include <fmt/format.h>

namespace telsim::detail {

void Allowance::spend(std::size_t count, Place place) {
  if (count > max_ - spent_) {
    diagnostics_.error(place, fmt::format("this spec has more than {} {}", max_, what_));
    diagnostics_.throw_errors();
  }
  spent_ += count;
}

}  // namespace telsim::detail
