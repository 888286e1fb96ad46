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
  /// All that is in progress or waits: the series that the warm-up is found from.
  virtual double population() const = 0;

 protected:
  ~Queued() = default;
};

}  // namespace telsim::detail
