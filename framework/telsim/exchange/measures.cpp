#include <telsim/exchange/runtime.hpp>

namespace telsim::detail {

void Measures::on_arrival(const Message& message) {
  Call& call = *message.call;
  const auto measure_in = [&](Node& node) {
    for (const int index : node.layout.measures_at[message.signal]) {
      const MeasureDesign& measure = node.design.measures[index];
      Nanoseconds& since = runtime_.calls.leg_of(call, node).measure_starts()[index];
      if (since == Leg::not_started && measure.from == none) {
        since = call.started_at;
      }
      if (since >= 0 && measure.to == message.signal) {
        measures_[node.model.first_measure + index].record(static_cast<double>(now() - since));
        since = Leg::measured;
      } else if (since == Leg::not_started && measure.from == message.signal) {
        since = now();
      }
    }
  };
  measure_in(runtime_.nodes.front());
  if (!message.unit->is_in_first_node) {
    measure_in(*message.unit->node);
  }
}

}  // namespace telsim::detail
