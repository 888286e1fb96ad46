#include <telsim/cli/commands.hpp>

#include <telsim/exchange/traffic.hpp>
#include <telsim/report/json_writer.hpp>
#include <telsim/study/replication.hpp>

namespace telsim::detail {
namespace {

class JsonLines final : public Observer {
 public:
  explicit JsonLines(std::ostream& out) : json_{out, 0} {}

  void observe(const TraceEvent& event) override {
    has_stall = has_stall || event.kind == TraceEvent::Kind::stall;
    if (event.kind != TraceEvent::Kind::sent) {
      json_.begin_object().key("time").number(static_cast<double>(event.time) / nanoseconds_per_second);
      json_.key("call").number(event.call != 0 ? static_cast<double>(event.call) : no_value);
      json_.key("kind").text(name_of(event.kind)).key("name").text(event.name);
      json_.key("from").text(event.from).key("to").text(event.to).end();
    }
    const bool is_end = event.kind == TraceEvent::Kind::stall || event.kind == TraceEvent::Kind::call_end;
    if (is_end && event.call == 1 && stops != nullptr) {
      stops->stop();
    }
  }

  Simulation* stops = nullptr;
  bool has_stall = false;

 private:
  JsonWriter json_;
};

int trace(const Invocation& invocation) {
  const Spec spec = invocation.load();
  invocation.choice("--format", {"jsonl"});
  JsonLines lines{invocation.out};
  if (invocation.has("--all")) {
    check_runnable(spec.model());
    run_replication(spec, 0, {.observer = &lines});
  } else {
    if (spec.model().sources.empty()) {
      throw InputError{"there is no source to send a call from; add one under `traffic`, or use --all"};
    }
    Simulation simulation{spec.model().run.seed};
    Exchange exchange{simulation, spec, {.traffic = false, .observer = &lines}};
    lines.stops = &simulation;
    exchange.start_call(spec.model().sources.front().name);
    simulation.run();
  }
  return lines.has_stall ? status_model_failed : status_done;
}

}  // namespace

Command trace_command() {
  return {
      "trace",
      "Show the signals of one call through the idle system",
      run_options({{"--all", "", "Trace the spec's own traffic instead"}, {"--format", "FORMAT", "jsonl"}}),
      {"SPEC", "SPEC --all --duration 10s --format jsonl"},
      trace};
}

}  // namespace telsim::detail
