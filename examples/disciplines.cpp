#include <models/disciplines.hpp>
#include <print.hpp>

int main() {
  examples::print_beside_theory("Mean response times: 20 runs of 100,000",
                                examples::disciplines::study(20, 1e5));
}
