#include <iostream>

#include <models/logic_circuit.hpp>

int main() {
  examples::logic::Adder adder;
  for (const auto& [a, b] : {std::pair{15U, 1U}, {0U, 0U}, {8U, 0U}, {9U, 7U}, {15U, 15U}}) {
    const auto result = adder.add(a, b);
    std::cout << a << " + " << b << " = " << result.sum << " after " << result.settling_time
              << " gate delays and " << result.evaluations << " evaluations of conditions\n";
  }
}
