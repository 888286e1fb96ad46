#pragma once

#include <functional>

#include <telsim/exchange/transition.hpp>

namespace telsim {

namespace detail {
class MsmJobRunner;
}

/// What the guards and actions of a Boost.MSM block work with. They run when the CP job starts, and note its
/// cost and its effects here. The effects are those of Transition, and come in order with the CP answer.
class MsmJob {
 public:
  /// The signal, its fields, the settings and all else, as they are when the job starts.
  const Transition& input() const;

  /// Adds to the job's cost.
  void cp(double instructions);
  /// Any effect, and any decision that should be made on the CP answer.
  void then(std::function<void(Transition&)> effect);
  void send(std::string_view signal, std::string_view to, const SendOptions& options = {});
  void rp(std::string_view job, std::string_view processor, std::string_view answer = {}, int index = 0);
  void start(std::string_view timer, std::optional<double> after = {});
  void stop(std::string_view timer);
  void outcome(std::string_view name);

 private:
  friend class detail::MsmJobRunner;

  const Transition* input_ = nullptr;
  double instructions_ = 0;
  std::vector<std::function<void(Transition&)>> effects_;
};

}  // namespace telsim
