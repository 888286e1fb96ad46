// Processes, and the beginning and end of a run.
#include <climits>
#include <ctime>

#include <fmt/format.h>

#include <telsim/resources/event.hpp>

#include "model.hpp"
#include "shared_stack.hpp"
#include "trace.hpp"

double csim_clock = 0;

namespace telsim::csim {
namespace {

using detail::current_process;

void run_until_stopped() {
  Simulation& simulation = model().simulation();
  for (simulation.run(); !simulation.was_stopped(); simulation.run()) {
    csim_clock = simulation.now();
    if (!is_waited_for(model().at(CSIM_EVENT_LIST_EMPTY))) {
      fail("the event list is empty: all processes wait, and none of them for event_list_empty",
           Fault::empty_event_list);
    }
    csim_set(CSIM_EVENT_LIST_EMPTY);
  }
}

struct Processes {
  SharedStack stack{run_until_stopped};
  CallerFinder callers;
  /// The first process, whose end is that of the run, and where the program then goes on.
  const detail::ProcessState* first = nullptr;
  Caller after_run{};
  long last_id = 0;
  std::unordered_map<const detail::ProcessState*, std::vector<csim_handle>> local_objects;
};

Processes& processes() {
  static Processes& only = *new Processes;
  return only;
}

detail::ProcessState& self(const char* operation) {
  require_process(operation);
  return *current_process;
}

/// The first process calls it, and carries on as no process at all.
void end_run() {
  model().simulation().stop();
  processes().stack.end_process();
}

void remove_local_objects() {
  const auto local = processes().local_objects.extract(current_process);
  if (local.empty()) {
    return;
  }
  for (csim_handle handle : local.mapped()) {
    csim_destroy(handle);
  }
}

}  // namespace

void require_process(const char* operation) {
  if (current_process == nullptr) [[unlikely]] {
    fail(fmt::format("{} needs a process; say create(\"name\") first, and again after rerun", operation));
  }
}

void remove_with_process(csim_handle handle) {
  if (current_process == nullptr || current_process == processes().first) {
    return;
  }
  // A server that makes and deletes an event for each request must not pile up their handles.
  std::vector<csim_handle>& local = processes().local_objects[current_process];
  if (local.size() == local.capacity()) {
    std::erase_if(local, [](csim_handle earlier) { return model().objects().find(earlier) == nullptr; });
  }
  local.push_back(handle);
}

void csim_function_returned(std::intptr_t result) {
  if (current_process == processes().first) {
    end_run();
    return_to(processes().after_run, result);
  }
  remove_local_objects();
  processes().stack.end_process();
  __builtin_unreachable();
}

}  // namespace telsim::csim

using namespace telsim;
using namespace telsim::csim;

int csim_create(const char* name, void* frame_pointer) {
  Processes& all = processes();
  const Caller caller = all.callers.find(__builtin_return_address(0), frame_pointer);
  const bool is_first = current_process == nullptr;
  if (is_first) {
    // What an earlier run has left cannot go on: the frames below it are gone.
    model().simulation().end_processes();
    all.local_objects.clear();
    model().begin_run();
  }
  detail::ProcessState& process =
      detail::Scheduler::of(model().simulation()).create(name != nullptr ? name : "", 0);
  // When all wait, that is for run_until_stopped to judge.
  process.is_daemon = true;
  all.last_id = static_cast<long>(process.id);
  if (is_first) {
    all.first = &process;
    all.after_run = caller;
    all.stack.start(process, caller.stack_pointer);
  } else if (!all.stack.fork(process)) {
    return_to(caller, all.last_id);
  }
  divert_return(caller.stack_pointer);
  return 0;
}

void csim_terminate() {
  require_process("terminate");
  csim_function_returned(0);
}

void rerun() {
  if (current_process != nullptr) {
    if (current_process != processes().first) {
      fail("only the first process can call rerun; let this one set an event that the first waits for");
    }
    end_run();
    restore_return(processes().after_run);
  }
  detach_trace();
  model().start_afresh();
  attach_trace();
}

void hold(double time) {
  detail::ProcessState& process = self("hold");
  if (!(time >= 0)) [[unlikely]] {
    fail(fmt::format("a hold of {} cannot be; it must be 0 or more", time), Fault::negative_hold);
  }
  process.scheduler->hold(process, time);
  // With nothing else due, the clock has moved without a switch.
  csim_clock = process.scheduler->simulation().now();
}

double simtime() {
  return model().simulation().now();
}

double cputime() {
  return static_cast<double>(std::clock()) / CLOCKS_PER_SEC;
}

long csim_priority() {
  return self("priority").priority;
}

void set_priority(long priority) {
  if (priority < INT_MIN || priority > INT_MAX) {
    fail(fmt::format("a priority of {} cannot be; give one from {} to {}", priority, INT_MIN, INT_MAX));
  }
  self("set_priority").priority = static_cast<int>(priority);
}

long identity() {
  return static_cast<long>(self("identity").id);
}

long last_process_id() {
  return processes().last_id;
}

char* process_name() {
  return self("process_name").name.data();
}

void proc_csim_args(int* argc, char*** argv) {
  char** const first = *argv + std::min(*argc, 1);
  char** const end = *argv + *argc;
  char** const kept_end = std::remove(first, end, std::string_view{"-T"});
  if (kept_end != end) {
    *kept_end = nullptr;
    *argc = static_cast<int>(kept_end - *argv);
    trace_on();
  }
}

void conclude_csim() {
  std::fflush(nullptr);
}
