#include <mixed/maintenance.hpp>
#include <print.hpp>

int main() {
  std::printf("With no maintenance, theory has a call wait %.5g s.\n",
              examples::maintenance::wait_when_alone());
  for (const std::string buffer : {"JBC", "JBB", "JBA"}) {
    examples::print_beside_theory(("Audits in " + buffer + ": 10 runs of 500 s").c_str(),
                                  examples::maintenance::study(buffer, 10, 500));
  }
}
