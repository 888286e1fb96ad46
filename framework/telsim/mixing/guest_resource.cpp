#include <telsim/mixing/guest_resource.hpp>

namespace telsim::detail {

GuestResource::GuestResource(Runtime& runtime, std::string name, const char* kind)
    : Resource{runtime.simulation(), std::move(name), kind}, runtime_{&runtime} {
  runtime.guests.push_back(*this);
}

GuestResource::~GuestResource() {
  // A derived constructor has thrown.
  if (runtime_ != nullptr) {
    runtime_->guests.remove(*this);
  }
}

void GuestResource::depart() {
  if (std::exchange(is_departing_, true)) {
    return;
  }
  retire(parked_ != 0, has_holders());
  on_departure();
  std::exchange(runtime_, nullptr)->guests.remove(*this);
}

Runtime& GuestResource::runtime() const {
  if (runtime_ == nullptr) {
    reject("its exchange has been destroyed; keep the Exchange as long as this is used");
  }
  return *runtime_;
}

bool GuestResource::park(ProcessState& self, void* record, double timeout) {
  struct Parked {
    std::size_t& count;
    ~Parked() { --count; }
  } const parked{++parked_};
  self.wait_record = record;
  return scheduler().wait(self, *this, timeout);
}

}  // namespace telsim::detail
