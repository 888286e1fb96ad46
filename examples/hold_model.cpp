#include <cstdio>

#include <models/hold_model.hpp>

int main() {
  namespace model = examples::hold_model;
  constexpr int holds = 200'000;
  std::printf("Link traversals an insertion, with 1000 events pending\n");
  std::printf("linear list: %.1f\n", model::on_linear_list(holds).per_insertion());
  for (const std::size_t intervals : {10, 25, 50}) {
    std::printf("two-level list of %zu intervals, by sublist limit:", intervals);
    for (const std::size_t limit : {2, 5, 10, 20, 30}) {
      std::printf("  %zu: %.1f", limit, model::on_two_level_list(intervals, limit, holds).per_insertion());
    }
    std::printf("\n");
  }
}
