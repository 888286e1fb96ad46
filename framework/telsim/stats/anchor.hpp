#pragma once

#include <memory>

namespace telsim::detail {

/// Lets a guard on a parked process's stack find out that what it guards has been destroyed.
template <class Owner>
class Anchor {
 public:
  using Line = std::shared_ptr<Owner* const>;

  Anchor() = default;
  Anchor(const Anchor&) = delete;
  Anchor& operator=(const Anchor&) = delete;
  ~Anchor() {
    if (target_) {
      *target_ = nullptr;
    }
  }

  Line line_to(Owner& owner) {
    if (!target_) {
      target_ = std::make_shared<Owner*>(&owner);
    }
    return target_;
  }

  /// Empties `line`. Returns its owner, or null if there is none any more.
  static Owner* release(Line& line) {
    Owner* owner = line ? *line : nullptr;
    line.reset();
    return owner;
  }

 private:
  std::shared_ptr<Owner*> target_;
};

}  // namespace telsim::detail
