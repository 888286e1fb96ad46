#include <telsim/exchange/failures.hpp>

namespace telsim::detail {

Failures::Failures(Runtime& runtime) : runtime_{runtime}, ends_(runtime.model.failures.size(), -1) {
  for (const FailureModel& failure : runtime.model.failures) {
    for (const Nanoseconds time : failure.times) {
      Engine::schedule_key(runtime.simulation(), time, [this, &failure] { begin(failure); });
    }
    schedule_random(failure);
  }
}

const FailureDesign& Failures::design_of(const FailureModel& failure) const {
  return runtime_.model.design_of(failure.node).failures[failure.design];
}

void Failures::schedule_random(const FailureModel& failure) {
  const int up_time = design_of(failure).up_time;
  if (up_time != none) {
    // At least a nanosecond, so that time advances.
    const Nanoseconds delay =
        std::max<Nanoseconds>(runtime_.evaluate_delay(runtime_.nodes[failure.node], up_time), 1);
    Engine::schedule_key(runtime_.simulation(), runtime_.now() + delay, [this, &failure] { begin(failure); });
  }
}

void Failures::begin(const FailureModel& failure) {
  change(failure, +1);
  const int down_time = design_of(failure).down_time;
  Nanoseconds& end = ends_[&failure - runtime_.model.failures.data()];
  end = no_limit;
  if (down_time != none) {
    const Nanoseconds delay = runtime_.evaluate_delay(runtime_.nodes[failure.node], down_time);
    end = runtime_.now() + delay;
    Engine::schedule_key(runtime_.simulation(), runtime_.now() + delay, [this, &failure] {
      change(failure, -1);
      schedule_random(failure);
    });
  }
}

/// Failures may overlap, so each thing counts those that it has.
void Failures::change(const FailureModel& failure, int step) {
  const double now = runtime_.simulation().now();
  const auto announce = [&](std::string_view name) {
    if (runtime_.tracer.is_on()) {
      runtime_.tracer.trace(
          {.kind = step > 0 ? TraceEvent::Kind::failed : TraceEvent::Kind::recovered, .name = name});
    }
  };
  if (failure.subject == FailureModel::Subject::processor) {
    Processor& processor = runtime_.processors[failure.index];
    announce(processor.model.name);
    processor.failures += step;
    processor.losing_failures += design_of(failure).loses_jobs ? step : 0;
    processor.down.change(now, std::min(processor.failures, 1) - processor.down.value());
    processor.station.set_paused(processor.failures != 0);
  } else if (failure.subject == FailureModel::Subject::link) {
    Link& link = runtime_.links[failure.index];
    announce(link.model.name);
    link.failures += step;
    link.down.change(now, std::min(link.failures, 1) - link.down.value());
    link.recovered_at = runtime_.now();
    runtime_.links.empty_transmitters(link);
  } else {
    announce(runtime_.model.pools[failure.index].name);
    runtime_.pools.fail(failure.index, step * failure.devices, design_of(failure).down_time == none);
  }
}

}  // namespace telsim::detail
