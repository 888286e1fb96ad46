#include <telsim/kernel/callback_table.hpp>

#include <telsim/kernel/error.hpp>

namespace telsim::detail {

void CallbackTable::grow() {
  if (slots_.size() == UINT32_MAX) {
    throw Error{"more than 4 billion events are pending: the model schedules far more than it carries out"};
  }
  free_ = static_cast<std::uint32_t>(slots_.size());
  slots_.emplace_back();
}

EventId CallbackTable::add_large(std::unique_ptr<Large> action) {
  if (free_ == 0) {
    grow();
  }
  const std::uint32_t index = free_;
  if (large_.size() <= index) {
    large_.resize(slots_.size());
  }
  large_[index] = std::move(action);
  return add([this, index] {
    const std::unique_ptr<Large> due = std::move(large_[index]);
    due->run();
  });
}

void CallbackTable::discard_large(std::uint32_t index) {
  if (index < large_.size()) {
    // Moved out first: its destructor may schedule or cancel.
    const std::unique_ptr<Large> discarded = std::move(large_[index]);
  }
}

}  // namespace telsim::detail
