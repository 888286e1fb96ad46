#include <models/server_two_ways.hpp>
#include <print.hpp>

int main() {
  using examples::server::study;
  using examples::server::Way;
  examples::print_beside_theory("Passive server, active customers", study(Way::passive_server, 400, 1e5));
  examples::print_beside_theory("Active server, passive customers", study(Way::active_server, 400, 1e5));
}
