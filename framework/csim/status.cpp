// The present state of the model, which also follows an error's message.
#include <cstdlib>

#include "printing.hpp"

using namespace telsim;
using namespace telsim::csim;

namespace {

using detail::ProcessState;

constexpr std::size_t all_rows = SIZE_MAX;
constexpr std::size_t rows_after_error = 20;

FILE* error_file = nullptr;
void (*error_handler)(long) = nullptr;

template <class Item, class Describe>
void print_list(const char* title, const std::vector<const Item*>& items, std::size_t most,
                Describe describe) {
  if (items.empty()) {
    return;
  }
  print("\n{} at time {:.3f}\n", title, simtime());
  for (std::size_t i = 0; i < std::min(items.size(), most); ++i) {
    print("  {}\n", describe(*items[i]));
  }
  if (items.size() > most) {
    print("  and {} more\n", items.size() - most);
  }
}

std::string describe_process(const ProcessState& process) {
  std::string doing = "is ready";
  if (process.phase == ProcessState::Phase::running) {
    doing = "is running";
  } else if (process.waits_for != nullptr) {
    doing = "waits for " + process.waits_for->describe_wait(process);
  } else if (process.phase == ProcessState::Phase::holding) {
    doing =
        fmt::format("holds until {:.3f}", detail::Engine::time_of(model().simulation(), process.wakes_at));
  }
  return fmt::format("{}, priority {}, {}", detail::label(process), process.priority, doing);
}

std::vector<const ProcessState*> live_processes() {
  return detail::Scheduler::of(model().simulation()).live_processes();
}

void print_processes(std::size_t most) {
  print_list("PROCESSES", live_processes(), most, describe_process);
}

void print_facilities(std::size_t most) {
  print_list("FACILITIES", resources_of_kind<Facility>(), most, [](const Facility& facility) {
    return fmt::format("{}: {} in service, {} waiting", facility.name(), facility.busy(), facility.waiting());
  });
}

void print_storages(std::size_t most) {
  print_list("STORAGES", resources_of_kind<Storage>(), most, [](const Storage& storage) {
    return fmt::format("{}: {} of {} free, {} waiting", storage.name(), storage.available(),
                       storage.capacity(), storage.waiting());
  });
}

void print_buffers(std::size_t most) {
  print_list("BUFFERS", resources_of_kind<Buffer>(), most, [](const Buffer& buffer) {
    return fmt::format("{}: holds {} of {}, {} waiting to put, {} to get", buffer.name(), buffer.contents(),
                       buffer.capacity(), buffer.put_statistics().length, buffer.get_statistics().length);
  });
}

void print_events(std::size_t most) {
  print_list("EVENTS", resources_of_kind<Event>(), most, [](const Event& event) {
    return fmt::format("{}: {}, {} waiting, {} queued", event.name(), event.is_set() ? "OCC" : "NOT_OCC",
                       event.waiting(), event.queued());
  });
}

void print_mailboxes(std::size_t most) {
  print_list("MAILBOXES", resources_of_kind<LongMailbox>(), most, [](const LongMailbox& mailbox) {
    return fmt::format("{}: {} messages, {} receivers waiting", mailbox.name(), mailbox.size(),
                       mailbox.receivers());
  });
}

void print_status(std::size_t most) {
  for (const auto part :
       {print_processes, print_facilities, print_storages, print_buffers, print_events, print_mailboxes}) {
    part(most);
  }
}

/// The core begins its messages with the time and the process, as fail does.
std::string_view without_place(std::string_view message) {
  const std::size_t end = message.find(": ");
  return message.starts_with("at time ") && end != std::string_view::npos ? message.substr(end + 2) : message;
}

[[noreturn]] void on_uncaught_exception() {
  if (!std::current_exception()) {
    fail("the C++ runtime has called std::terminate");
  }
  try {
    throw;
  } catch (const Error& error) {
    fail(without_place(error.what()));
  } catch (const std::exception& error) {
    fail(fmt::format("an exception was not caught: {}", error.what()));
  } catch (...) {
    fail("an exception was not caught");
  }
}

}  // namespace

void telsim::csim::fail(std::string_view problem, Fault fault) {
  // Taken away first, since the handler may itself do wrong.
  if (const auto handler = std::exchange(error_handler, nullptr)) {
    handler(static_cast<long>(fault));
  } else {
    const ProcessState* process = detail::current_process;
    // Standard output first, so that the message comes after what the model has printed.
    std::fflush(stdout);
    model().output = error_file != nullptr ? error_file : stdout;
    print("\nerror {} at time {}{}: {}\n", static_cast<long>(fault), simtime(),
          process != nullptr ? " in process " + detail::label(*process) : "", problem);
    print_status(rows_after_error);
  }
  std::exit(EXIT_FAILURE);
}

FILE* telsim::csim::checked_file(FILE* file, const char* operation) {
  if (file == nullptr) {
    fail(fmt::format("{} is given a null pointer; the file could probably not be opened", operation));
  }
  return file;
}

void telsim::csim::report_uncaught_exceptions() {
  std::set_terminate(on_uncaught_exception);
}

void set_error_file(FILE* file) {
  error_file = checked_file(file, "set_error_file");
}

void set_err_handler(void (*handler)(long)) {
  error_handler = handler;
}

void dump_status() {
  print_status(all_rows);
}

void status_processes() {
  print_processes(all_rows);
}

void status_next_event_list() {
  std::vector<const ProcessState*> due = live_processes();
  std::erase_if(
      due, [](const ProcessState* process) { return !model().simulation().is_pending(process->wake_event); });
  std::ranges::stable_sort(due, {}, &ProcessState::wakes_at);
  print_list("NEXT EVENTS", due, all_rows, describe_process);
}

void status_facilities() {
  print_facilities(all_rows);
}

void status_storages() {
  print_storages(all_rows);
}

void status_buffers() {
  print_buffers(all_rows);
}

void status_events() {
  print_events(all_rows);
}

void status_mailboxes() {
  print_mailboxes(all_rows);
}
