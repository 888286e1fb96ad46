// The workloads on ns-3. NS_GLOBAL_VALUE=SchedulerType=ns3::HeapScheduler and the like choose its event list.
#include <ns3/nstime.h>
#include <ns3/simulator.h>

#include "exchange_model.hpp"

namespace bench {
namespace {

using ns3::Simulator;
using ns3::TimeStep;

/// Stops after everything that is due at `end`.
double run_until(std::int64_t end) {
  Simulator::Stop(TimeStep(end) + TimeStep(1));
  return seconds_of(Simulator::Run);
}

/// Cancel leaves a stopped timer in the event list and Remove takes it out. Either can be the faster.
template <void (*stop_timer)(const ns3::EventId&)>
struct Engine {
  using Timer = ns3::EventId;
  using Model = ExchangeModel<Engine>;

  // Each event brings its time with it, which is cheaper than asking Simulator::Now.
  std::int64_t now() const { return time; }
  void cancel(const Timer& timer) { stop_timer(timer); }

  void arrival_after(std::int64_t delay) {
    after(delay, [](Model& called) { called.on_arrival(); });
  }
  void cp_answer_after(std::int64_t delay) {
    after(delay, [](Model& called) { called.on_cp_answer(); });
  }
  Timer signal_after(std::int64_t delay, typename Model::Message message) {
    return after(delay, [message](Model& called) { called.on_signal(message); });
  }

  template <class Action>
  Timer after(std::int64_t delay, Action action) {
    return Simulator::Schedule(TimeStep(delay), [this, due = time + delay, action] {
      time = due;
      action(*model);
    });
  }

  std::int64_t time = 0;
  Model* model = nullptr;
};

template <void (*stop_timer)(const ns3::EventId&)>
Result exchange(double calls) {
  const auto end = static_cast<std::int64_t>(calls * call_gap);
  Engine<stop_timer> engine;
  ExchangeModel model{engine};
  engine.model = &model;
  return model.result(run_until(end), end);
}

template <int pending>
Result hold_events(double holds) {
  struct Model {
    void schedule() {
      Simulator::Schedule(TimeStep(to_ticks(random.exponential(1))), [this] {
        ++done;
        schedule();
      });
    }
    telsim::Stream random{seed, 0, "holds"};
    std::int64_t done = 0;
  } model;
  // Until its first run, ns-3 keeps every Time in a set, in case the resolution changes.
  Simulator::Run();
  for (int i = 0; i < pending; ++i) {
    model.schedule();
  }
  const double seconds = run_until(to_ticks(holds / pending));
  return {seconds, static_cast<double>(model.done), {}};
}

}  // namespace
}  // namespace bench

int main(int argc, char** argv) {
  using namespace bench;
  return contest(argc, argv,
                 {{"exchange", "calls", exchange<Simulator::Cancel>},
                  {"exchange_removing", "calls", exchange<Simulator::Remove>},
                  {"events_1e3", "holds", hold_events<1000>},
                  {"events_1e6", "holds", hold_events<1'000'000>}});
}
