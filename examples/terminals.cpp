#include <models/terminals.hpp>
#include <print.hpp>

int main() {
  const auto results = examples::terminals::study(20, 1000);
  examples::print_beside_paper("5500 terminals: 20 runs of 200 s", results.paper);
  examples::print_beside_theory("The same runs for 1000 s more, and mean-value analysis", results.theory);
}
