#include <models/assembly_station.hpp>
#include <print.hpp>

int main() {
  examples::print_beside_theory("The assembly station: 20 runs of 10,000,000",
                                examples::assembly::study(20, 1e7));
}
