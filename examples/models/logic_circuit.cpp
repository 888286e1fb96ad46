#include <models/logic_circuit.hpp>

namespace examples::logic {

template <class Function>
Adder::Line& Adder::gate(const std::string& name, Function function, const Line& x, const Line& y) {
  Line& output = line(name);
  const auto wanted = [&x, &y, function] { return function(x.get(), y.get()); };
  telsim::Condition& is_stale =
      gates_.emplace_back(sim_, name + " is stale", [&output, wanted] { return output.get() != wanted(); });
  sim_.spawn(name, {.daemon = true}, [&output, &is_stale, wanted] {
    for (;;) {
      is_stale.wait();
      // Taken before the delay, so that the order of gates that switch at one instant does not matter.
      const bool value = wanted();
      telsim::hold(gate_delay);
      output = value;
    }
  });
  return output;
}

Adder::Adder() {
  const Line* carry = &line("carry in");
  for (int bit = 0; bit < bits; ++bit) {
    const std::string n = std::to_string(bit);
    const Line& a = *a_.emplace_back(&line("a" + n));
    const Line& b = *b_.emplace_back(&line("b" + n));
    const Line& differ = gate("differ" + n, std::not_equal_to{}, a, b);
    const Line& generated = gate("generated" + n, std::logical_and{}, a, b);
    const Line& passed = gate("passed" + n, std::logical_and{}, differ, *carry);
    sum_.push_back(&gate("sum" + n, std::not_equal_to{}, differ, *carry));
    carry = &gate("carry" + n, std::logical_or{}, generated, passed);
  }
  sum_.push_back(carry);
  sim_.run();
}

Adder::Result Adder::add(unsigned a, unsigned b) {
  sim_.reset_statistics();
  const double began = sim_.now();
  for (int bit = 0; bit < bits; ++bit) {
    a_[bit]->set((a >> bit & 1U) != 0);
    b_[bit]->set((b >> bit & 1U) != 0);
  }
  sim_.run();

  Result result{0, sim_.now() - began, 0};
  for (std::size_t bit = 0; bit < sum_.size(); ++bit) {
    result.sum |= sum_[bit]->get() ? 1U << bit : 0;
  }
  for (const telsim::Condition& condition : gates_) {
    result.evaluations += condition.evaluations();
  }
  return result;
}

}  // namespace examples::logic
