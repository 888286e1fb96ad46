// Traces for programs to read: JSON lines, and the Chrome trace format that Perfetto opens.
#include <algorithm>
#include <ostream>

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
/// Calls are asynchronous slices of process 1.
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
    if (!filter_.passes(event)) {
      return;
    }
    if (event.kind == Kind::cp_job || event.kind == Kind::resumed) {
      jobs_[event.message] = start_job(event, INT64_MAX);
    } else if (event.kind == Kind::rp_start) {
      write_job(start_job(event, event.time + event.duration), event.duration);
    } else if (event.kind == Kind::failed || event.kind == Kind::recovered) {
      write_instant(fmt::format("{} {}", event.name, name_of(event.kind)));
    } else if (event.call != 0 && event.kind != Kind::sent && event.kind != Kind::cp_answer) {
      write_call_event(event);
    }
  }

  void finish(std::string_view remark) override {
    while (!jobs_.empty()) {
      end_job(jobs_.begin()->first);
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
    std::string members;
  };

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
        track, event.time,
        fmt::format(R"("pid": {}, "tid": {}, "cat": "job", "name": {}, "args": {{"block": {}, "call": {}}})",
                    process->second, track->thread, json_string(event.name), json_string(event.from),
                    call_number(event.call))};
  }

  void end_job(std::uint32_t message) {
    if (const auto node = jobs_.extract(message)) {
      node.mapped().track->free_at = now_;
      write_job(node.mapped(), now_ - node.mapped().start);
    }
  }

  void write_job(const Job& job, Nanoseconds duration) {
    write(fmt::format(R"("ph": "X", "ts": {}, "dur": {}, {})", microseconds(job.start),
                      microseconds(duration), job.members));
  }

  void write_call_event(const TraceEvent& event) {
    const bool is_end = event.kind == Kind::call_end || event.kind == Kind::stall;
    const char phase = event.kind == Kind::call_start ? 'b' : is_end ? 'e' : 'n';
    const std::string name = phase == 'n' ? std::string{event.name} : fmt::format("call {}", event.call);
    write(fmt::format(R"("ph": "{}", "ts": {}, "pid": 1, "tid": 1, "cat": "call", "id": {}, "name": {}, )"
                      R"("args": {{"kind": "{}", "name": {}, "from": {}, "to": {}}})",
                      phase, microseconds(event.time), event.call, json_string(name), name_of(event.kind),
                      json_string(event.name), json_string(event.from), json_string(event.to)));
  }

  void write_instant(std::string_view name) {
    write(fmt::format(R"("ph": "i", "s": "g", "ts": {}, "pid": 1, "tid": 1, "name": {})", microseconds(now_),
                      json_string(name)));
  }

  void write(const std::string& members) { out_ << ",\n{" << members << '}'; }

  std::ostream& out_;
  TraceFilter filter_;
  std::map<std::string, int> processes_;
  std::map<std::pair<std::string, std::string>, std::deque<Track>> tracks_;
  std::map<std::uint32_t, Job> jobs_;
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
