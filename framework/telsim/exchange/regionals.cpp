#include <telsim/exchange/runtime.hpp>

namespace telsim::detail {
namespace {

void turn_into_answer(Message& job) {
  job.kind = Message::Kind::rp_answer;
  job.rule = none;
  job.instance = nullptr;
}

}  // namespace

void Regionals::send(Message& job) {
  if (is_traced_) [[unlikely]] {
    runtime_.tracer.trace_message(TraceEvent::Kind::rp_job, job);
  }
  const int bus = job.regional->design.bus;
  if (bus == none) {
    reach(job);
  } else {
    job.via = job.unit->node->model.links[bus].first * 2;
    runtime_.links.send(job);
  }
}

void Regionals::reach(Message& job) {
  Processor& processor = *job.regional;
  job.where = Message::Where::arrived;
  if (processor.losing_failures != 0) [[unlikely]] {
    ++processor.dropped[0];
    runtime_.dispatcher.drop(job, processor.model.name);
    return;
  }
  const Nanoseconds scan = processor.model.scan;
  if (scan == 0) {
    processor.station.submit(job);
    return;
  }
  // Also one that comes at the very instant of a scan goes by an event, behind those that have waited for it.
  processor.station.hold_back(job);
  Engine::schedule_key(simulation(), (now() + scan - 1) / scan * scan,
                       [&processor, &job] { processor.station.submit(job); });
}

Nanoseconds Regionals::service_time(const Message& job) {
  assert(job.kind == Message::Kind::rp_job);
  return runtime_.evaluate_delay(*job.unit->node, job.regional->design.delay, job.call,
                                 job.regional->model.element);
}

Nanoseconds Regionals::start(const Message& job) {
  const Nanoseconds service = service_time(job);
  if (is_traced_) [[unlikely]] {
    runtime_.tracer.trace_message(TraceEvent::Kind::rp_start, job, {}, service);
  }
  return service;
}

void Regionals::finish(Message& job) {
  if (job.signal == none) {
    runtime_.messages.dispose(job);
    return;
  }
  turn_into_answer(job);
  if (job.via == none) {
    runtime_.dispatcher.arrive(job);
  } else {
    ++job.via;
    runtime_.links.send(job);
  }
}

std::optional<Nanoseconds> Regionals::answer_at_once(Message& job) {
  if (is_traced_) {
    runtime_.tracer.trace_message(TraceEvent::Kind::rp_job, job);
  }
  const Nanoseconds service = service_time(job);
  if (job.signal == none) {
    runtime_.messages.dispose(job);
    return std::nullopt;
  }
  if (const int bus = job.regional->design.bus; bus != none) {
    job.via = job.unit->node->model.links[bus].first * 2 + 1;
  }
  turn_into_answer(job);
  return service;
}

}  // namespace telsim::detail
