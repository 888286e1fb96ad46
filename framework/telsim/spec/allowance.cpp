#include <telsim/spec/allowance.hpp>

#include <fmt/format.h>

namespace telsim::detail {

void Allowance::spend(std::size_t count, Place place) {
  if (count > most_ - spent_) {
    diagnostics_.error(place, fmt::format("this spec has more than {} {}", most_, what_));
    diagnostics_.throw_errors();
  }
  spent_ += count;
}

}  // namespace telsim::detail
