// A four-bit ripple-carry adder in Covington's manner: lines are state variables, and each gate is a
// process that waits on a condition over them.
#pragma once

#include <deque>

#include <telsim/resources/condition.hpp>
#include <telsim/resources/state_variable.hpp>

namespace examples::logic {

class Adder {
 public:
  static constexpr int bits = 4;
  static constexpr double gate_delay = 1;

  struct Result {
    unsigned sum;
    double settling_time;
    std::uint64_t evaluations;  ///< Of all gates' conditions, during this addition.
  };

  Adder();

  /// Sets the inputs, and runs until no line changes any more.
  Result add(unsigned a, unsigned b);

 private:
  using Line = telsim::StateVariable<bool>;

  Line& line(const std::string& name) { return lines_.emplace_back(sim_, name); }
  template <class Function>
  Line& gate(const std::string& name, Function function, const Line& x, const Line& y);

  telsim::Simulation sim_;
  std::deque<Line> lines_;
  std::deque<telsim::Condition> gates_;
  std::vector<Line*> a_;
  std::vector<Line*> b_;
  std::vector<const Line*> sum_;
};

}  // namespace examples::logic
