// Traces for programs to read: JSON lines, and the Chrome trace format that Perfetto opens.
#include <algorithm>
#include <ostream>
#include <utility>

#include <fmt/format.h>

#include <telsim/charts/formats.hpp>
#include <telsim/io/escape.hpp>

namespace telsim::detail {
namespace {

using Kind = TraceEvent::Kind;

/// Exact, however long the run: a double has too few digits for the nanoseconds of a year.
std::string decimal(Nanoseconds time, Nanoseconds unit) {
  std::string fraction = std::to_string(unit + time % unit).substr(1);
  fraction.erase(fraction.find_last_not_of('0') + 1);
  return std::to_string(time / unit) + (fraction.empty() ? "" : "." + fraction);
}

std::string seconds(Nanoseconds time) {
  return decimal(time, 1'000'000'000);
}

std::string microseconds(Nanoseconds time) {
  return decimal(time, 1000);
}

std::string call_number(std::uint64_t call) {
  return call != 0 ? std::to_string(call) : "null";
}

class JsonLines final : public Chart {
 public:
  JsonLines(std::ostream& out, TraceFilter filter) : out_{out}, filter_{std::move(filter)} {}

  void observe(const TraceEvent& event) override {
    if (event.kind == Kind::sent || !filter_.passes(event)) {
      return;
    }
    std::string line =
        fmt::format(R"({{"time": {}, "call": {}, "kind": "{}", "name": {}, "from": {}, "to": {})",
                    seconds(event.time), call_number(event.call), name_of(event.kind),
                    json_string(event.name), json_string(event.from), json_string(event.to));
    if (!event.detail.empty()) {
      line += ", \"detail\": " + json_string(event.detail);
    }
    if (event.duration != 0) {
      line += ", \"duration\": " + seconds(event.duration);
    }
    out_ << line << "}\n";
  }

  void finish(std::string_view /*remark*/) override {}

 private:
  std::ostream& out_;
  TraceFilter filter_;
};

/// A processor is a process, and each of its buffers a thread; jobs that run at once get a thread each.
/// Calls are asynchronous slices of process 1. Every slice is whole: it is cut at the filter's times, and a
/// call has one if any of its events is shown.
class ChromeTrace final : public Chart {
 public:
  ChromeTrace(std::ostream& out, TraceFilter filter) : out_{out}, filter_{std::move(filter)} {
    out_ << "{\"traceEvents\": [\n"
         << R"({"ph": "M", "pid": 1, "name": "process_name", "args": {"name": "calls"}})";
  }

  void observe(const TraceEvent& event) override {
    now_ = event.time;
    if (event.kind == Kind::cp_answer || event.kind == Kind::interrupted || event.kind == Kind::dropped) {
      end_job(event.message);
    }
    if (event.kind == Kind::call_start) {
      start_call(event);
    } else if (event.kind == Kind::call_end || event.kind == Kind::stall) {
      end_call(event);
    } else if (event.kind == Kind::cp_job || event.kind == Kind::resumed || event.kind == Kind::rp_start) {
      add_job(event);
    } else if (event.kind != Kind::sent && event.kind != Kind::cp_answer && filter_.passes(event)) {
      add_mark(event);
    }
  }

  void finish(std::string_view remark) override {
    for (const auto& [message, job] : jobs_) {
      write_job(job, job.due);
    }
    for (auto& [number, call] : calls_) {
      close_slice(number, call, R"("kind": "unfinished")");
    }
    if (!remark.empty()) {
      write_instant(remark);
    }
    out_ << "\n]}\n";
  }

 private:
  struct Track {
    int thread;
    Nanoseconds free_at;
  };

  struct Job {
    Track* track;
    Nanoseconds start;
    Nanoseconds due;
    std::string members;
  };

  struct Call {
    Nanoseconds start;
    std::string arguments;
    bool is_wanted;  ///< Even if none of its events lies between the filter's times.
    bool is_shown = false;
  };

  /// Whether any of what lasts from `start` to `end` lies between the filter's times.
  bool is_in_view(Nanoseconds start, Nanoseconds end) const {
    return start <= filter_.to && (start >= filter_.from || end > filter_.from);
  }

  Nanoseconds cut(Nanoseconds time) const { return std::max(std::min(time, filter_.to), filter_.from); }

  void add_job(const TraceEvent& event) {
    const Nanoseconds due = event.time + event.duration;
    if (!filter_.passes_by_name(event) || !is_in_view(event.time, due)) {
      return;
    }
    if (const auto call = calls_.find(event.call); call != calls_.end()) {
      call->second.is_wanted = true;
    }
    if (event.kind == Kind::rp_start) {
      write_job(start_job(event, due), due);
    } else {
      jobs_[event.message] = start_job(event, INT64_MAX);
    }
  }

  Job start_job(const TraceEvent& event, Nanoseconds free_at) {
    const std::string processor{event.to};
    const auto [process, is_new] = processes_.try_emplace(processor, ids_ + 1);
    if (is_new) {
      write(fmt::format(R"("ph": "M", "pid": {}, "name": "process_name", "args": {{"name": {}}})", ++ids_,
                        json_string(processor)));
    }
    std::deque<Track>& tracks = tracks_[{processor, std::string{event.detail}}];
    const auto free =
        std::ranges::find_if(tracks, [&](const Track& track) { return track.free_at <= event.time; });
    Track* track = free != tracks.end() ? &*free : nullptr;
    if (track == nullptr) {
      track = &tracks.emplace_back(Track{++ids_, 0});
      std::string name{event.detail.empty() ? event.to : event.detail};
      name += tracks.size() > 1 ? fmt::format(" ({})", tracks.size()) : "";
      write(fmt::format(R"("ph": "M", "pid": {}, "tid": {}, "name": "thread_name", "args": {{"name": {}}})",
                        process->second, track->thread, json_string(name)));
    }
    track->free_at = free_at;
    return {
        track, event.time, event.time + event.duration,
        fmt::format(R"("pid": {}, "tid": {}, "cat": "job", "name": {}, "args": {{"block": {}, "call": {}}})",
                    process->second, track->thread, json_string(event.name), json_string(event.from),
                    call_number(event.call))};
  }

  void end_job(std::uint32_t message) {
    if (const auto node = jobs_.extract(message)) {
      node.mapped().track->free_at = now_;
      write_job(node.mapped(), now_);
    }
  }

  void write_job(const Job& job, Nanoseconds end) {
    if (is_in_view(job.start, end)) {
      write(fmt::format(R"("ph": "X", "ts": {}, "dur": {}, {})", microseconds(cut(job.start)),
                        microseconds(cut(end) - cut(job.start)), job.members));
    }
  }

  static std::string arguments_of(const TraceEvent& event) {
    return fmt::format(R"("kind": "{}", "name": {}, "from": {}, "to": {})", name_of(event.kind),
                       json_string(event.name), json_string(event.from), json_string(event.to));
  }

  /// A call whose start was not observed begins with the first of its events that is.
  Call& call_of(const TraceEvent& event) {
    return calls_.try_emplace(event.call, Call{event.time, "", false}).first->second;
  }

  void start_call(const TraceEvent& event) {
    Call& call = calls_[event.call] = {event.time, arguments_of(event), filter_.passes_by_name(event)};
    if (filter_.passes(event)) {
      open_slice(event.call, call);
    }
  }

  void end_call(const TraceEvent& event) {
    Call& call = call_of(event);
    if (filter_.passes(event)) {
      open_slice(event.call, call);
    }
    close_slice(event.call, call, event.time > filter_.to ? R"("kind": "unfinished")" : arguments_of(event));
    calls_.erase(event.call);
  }

  void add_mark(const TraceEvent& event) {
    if (event.kind == Kind::failed || event.kind == Kind::recovered) {
      write_instant(fmt::format("{} {}", event.name, name_of(event.kind)));
    } else if (event.kind == Kind::resized) {
      write_instant(fmt::format("{} resized to {}", event.name, event.detail));
    } else if (event.call != 0) {
      open_slice(event.call, call_of(event));
      write_of_call('n', event.time, event.call, event.name, arguments_of(event));
    }
  }

  void open_slice(std::uint64_t number, Call& call) {
    if (!std::exchange(call.is_shown, true)) {
      write_of_call('b', call.start, number, fmt::format("call {}", number), call.arguments);
    }
  }

  void close_slice(std::uint64_t number, Call& call, const std::string& arguments) {
    if (call.is_shown || (call.is_wanted && is_in_view(call.start, now_))) {
      open_slice(number, call);
      write_of_call('e', now_, number, fmt::format("call {}", number), arguments);
    }
  }

  void write_of_call(char phase, Nanoseconds time, std::uint64_t call, std::string_view name,
                     const std::string& arguments) {
    write(fmt::format(
        R"("ph": "{}", "ts": {}, "pid": 1, "tid": 1, "cat": "call", "id": {}, "name": {}, "args": {{{}}})",
        phase, microseconds(cut(time)), call, json_string(name), arguments));
  }

  void write_instant(std::string_view name) {
    write(fmt::format(R"("ph": "i", "s": "g", "ts": {}, "pid": 1, "tid": 1, "name": {})",
                      microseconds(cut(now_)), json_string(name)));
  }

  void write(const std::string& members) { out_ << ",\n{" << members << '}'; }

  std::ostream& out_;
  TraceFilter filter_;
  std::map<std::string, int> processes_;
  std::map<std::pair<std::string, std::string>, std::deque<Track>> tracks_;
  std::map<std::uint32_t, Job> jobs_;
  std::map<std::uint64_t, Call> calls_;  ///< Under way.
  int ids_ = 1;
  Nanoseconds now_ = 0;
};

}  // namespace

std::unique_ptr<Chart> make_json_lines(std::ostream& out, const ChartOptions& options) {
  return std::make_unique<JsonLines>(out, options.filter);
}

std::unique_ptr<Chart> make_chrome_trace(std::ostream& out, const ChartOptions& options) {
  return std::make_unique<ChromeTrace>(out, options.filter);
}

}  // namespace telsim::detail
