#pragma once

#include <functional>

#include <telsim/exchange/transition.hpp>

namespace telsim {

namespace detail {
class MsmJobRunner;
}

/// What the guards and actions of a Boost.MSM block work with. They run when the CP job starts, and note its
/// cost and its effects here. The effects are those of Transition, and come in order with the CP answer.
class MsmJob final : public BlockActions {
 public:
  /// The signal, its fields, the settings and all else, as they are when the job starts.
  const Transition& input() const;

  /// Adds to the job's cost.
  void cp(double instructions);
  /// Any effect, and any decision that should be made on the CP answer.
  void then(std::function<void(Transition&)> effect);

 private:
  friend class detail::MsmJobRunner;

  void hand_over(std::function<void(Transition&)> action) override { then(std::move(action)); }

  const Transition* input_ = nullptr;
  double instructions_ = 0;
  std::vector<std::function<void(Transition&)>> effects_;
};

}  // namespace telsim
