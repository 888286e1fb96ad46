#include <models/hold_model.hpp>

#include <telsim/random/stream.hpp>

namespace examples::hold_model {
namespace {

constexpr int events = 1000;
constexpr double mean_delay = 1000;

struct Hold {
  void operator()() const { sim->schedule(random->exponential(mean_delay), *this); }
  telsim::Simulation* sim;
  telsim::Stream* random;
};

template <class List>
telsim::LinkTraversals measure(telsim::Simulation& sim, List& list, int holds) {
  telsim::Stream random{sim, "holds"};
  sim.use_event_list(list);
  for (int i = 0; i < events; ++i) {
    Hold{&sim, &random}();
  }
  sim.run_for(3 * mean_delay);
  list.reset_traversals();
  sim.run_for(holds * mean_delay / events);
  return list.traversals();
}

}  // namespace

telsim::LinkTraversals on_two_level_list(std::size_t intervals, std::size_t sublist_limit, int holds) {
  telsim::Simulation sim;
  telsim::TwoLevelList list{sim, {intervals, 2 * mean_delay / static_cast<double>(intervals), sublist_limit}};
  return measure(sim, list, holds);
}

telsim::LinkTraversals on_linear_list(int holds) {
  telsim::Simulation sim;
  telsim::LinearList list;
  return measure(sim, list, holds);
}

}  // namespace examples::hold_model
