#pragma once

#include <telsim/exchange/runtime.hpp>
#include <telsim/resources/resource.hpp>

namespace telsim::detail {

/// A Resource through which processes wait inside an exchange. It or the exchange may be destroyed first.
/// A derived class calls depart() in its destructor.
class GuestResource : public Resource, public Guest {
 public:
  void depart() final;
  /// Throws UsageError if the exchange is gone.
  Runtime& runtime() const;

 protected:
  GuestResource(Runtime& runtime, std::string name, const char* kind);
  ~GuestResource() override;

  /// Parks the process, with `record` as its wait_record. True if it was woken.
  bool park(ProcessState& self, void* record, double timeout);
  bool is_departing() const { return is_departing_; }

  virtual bool has_holders() const { return false; }
  /// No process waits here any more, and the exchange is still whole.
  virtual void on_departure() {}

 private:
  Runtime* runtime_;
  std::size_t parked_ = 0;  // Also those that have been woken, and have not yet gone on.
  bool is_departing_ = false;
};

}  // namespace telsim::detail
