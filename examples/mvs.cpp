#include <models/mvs.hpp>
#include <print.hpp>

int main() {
  namespace mvs = examples::mvs;
  constexpr int replications = 30;
  std::printf("The MVS system: %d runs of 15,000 programs in each view\n", replications);
  examples::print_beside_theory("Event scheduling", mvs::study(mvs::by_event_scheduling, replications));
  examples::print_beside_theory("Activity scanning", mvs::study(mvs::by_activity_scanning, replications));
  examples::print_beside_theory("Three-phase", mvs::study(mvs::by_three_phases, replications));
  examples::print_beside_theory("Process interaction", mvs::study(mvs::by_process_interaction, replications));
}
