#pragma once

#include <cstdint>
#include <functional>
#include <string>

namespace telsim::detail {

/// A Component of a higher layer with queues of its own, for the warm-up and for warnings of growth.
class Queued {
 public:
  using QueueVisitor = std::function<void(const std::string& name, std::int64_t length)>;

  /// Always in the same order.
  virtual void visit_queues(const QueueVisitor& visit) const = 0;
  virtual std::int64_t in_progress() const = 0;

  double population() const {
    std::int64_t all = in_progress();
    visit_queues([&](const std::string& /*name*/, std::int64_t length) { all += length; });
    return static_cast<double>(all);
  }

 protected:
  ~Queued() = default;
};

}  // namespace telsim::detail
