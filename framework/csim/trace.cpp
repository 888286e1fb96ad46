#include "trace.hpp"

#include <fmt/format.h>

#include <telsim/process/process_trace.hpp>

#include "model.hpp"

namespace telsim::csim {
namespace {

struct Tracing {
  FILE* file = stdout;
  bool is_on = false;
  std::vector<std::string> processes;
  std::vector<std::string> resources;
  std::optional<ProcessTrace> trace;
};

Tracing& tracing() {
  static Tracing& only = *new Tracing;
  return only;
}

void write_step(const TraceRecord& step) {
  fmt::print(tracing().file, "{:12.3f} {:>14} {:6} {:4}  {}\n", step.time, step.process, step.id,
             step.priority, step.action);
}

void switch_on() {
  if (!std::exchange(tracing().is_on, true)) {
    fmt::print(tracing().file, "{:>12} {:>14} {:>6} {:>4}  action\n", "time", "process", "id", "pri");
  }
  attach_trace();
}

}  // namespace

void detach_trace() {
  tracing().trace.reset();
}

void attach_trace() {
  detach_trace();
  if (!tracing().is_on) {
    return;
  }
  ProcessTrace& trace = tracing().trace.emplace(model().simulation(), write_step);
  for (const std::string& name : tracing().processes) {
    trace.select_process(name);
  }
  for (const std::string& name : tracing().resources) {
    trace.select_resource(name);
  }
}

}  // namespace telsim::csim

using namespace telsim::csim;

void trace_on() {
  tracing().processes.clear();
  tracing().resources.clear();
  switch_on();
}

void trace_off() {
  tracing().is_on = false;
  tracing().processes.clear();
  tracing().resources.clear();
  detach_trace();
}

void trace_process(const char* name) {
  tracing().processes.push_back(text_of(name));
  switch_on();
}

void trace_object(const char* name) {
  tracing().resources.push_back(text_of(name));
  switch_on();
}

void trace_msg(const char* text) {
  if (const auto& trace = tracing().trace) {
    trace->note(text_of(text));
  }
}

void set_trace_file(FILE* file) {
  tracing().file = checked_file(file, "set_trace_file");
}
