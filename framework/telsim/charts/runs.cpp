#include <telsim/charts/runs.hpp>

#include <unordered_set>

#include <fmt/format.h>

#include <telsim/charts/row.hpp>
#include <telsim/exchange/exchange.hpp>
#include <telsim/exchange/runtime.hpp>

namespace telsim::detail {
namespace {

using Kind = TraceEvent::Kind;

constexpr std::int64_t max_shown_signals = 20'000;
constexpr std::int64_t max_signals = 1'000'000;

class OneCall final : public Observer {
 public:
  OneCall(Simulation& simulation, std::string_view source, Observer& observer)
      : simulation_{simulation}, source_{source}, observer_{observer} {}

  void observe(const TraceEvent& event) override {
    if (has_ended_) {
      return;
    }
    // A schedule that repeats would keep the run going too.
    if (event.is_arrival() || event.kind == Kind::resized) {
      ++signals_;
    }
    if (concerns_call(event)) {
      shown_signals_ += event.is_arrival() ? 1 : 0;
      observer_.observe(event);
      follow(event);
    }
    if (has_ended_ || is_past_bound()) {
      simulation_.stop();
    }
  }

  std::string why_unfinished() const {
    if (has_ended_) {
      return {};
    }
    if (is_past_bound()) {
      return fmt::format("the call has not ended after {} and {} signals, so the trace stops; last, {}",
                         duration_text(Engine::now_key(simulation_)), signals_, last_);
    }
    return "the call cannot end, since nothing more will happen; last, " + last_;
  }

 private:
  bool is_past_bound() const { return shown_signals_ >= max_shown_signals || signals_ >= max_signals; }

  /// A shared block's timer carries no call, but is of interest if a call started it.
  bool concerns_call(const TraceEvent& event) {
    if (event.call != 0) {
      if (event.is_arrival()) {
        with_call_.insert(event.message);
      }
      return true;
    }
    if (event.kind == Kind::sent) {
      return with_call_.contains(event.cause) && caused_by_call_.insert(event.message).second;
    }
    return caused_by_call_.contains(event.message != 0 ? event.message : event.cause);
  }

  void follow(const TraceEvent& event) {
    // A shared block's `init` may have spawned calls before ours.
    if (call_ == 0 && event.kind == Kind::call_start && event.from == source_) {
      call_ = event.call;
    }
    if (call_ == 0 || event.call != call_) {
      return;
    }
    has_ended_ = event.kind == Kind::call_end || event.kind == Kind::stall;
    if (event.is_arrival()) {
      last_ = fmt::format("{} reached {}", event.name, event.to);
    } else if (event.kind == Kind::queued) {
      last_ = fmt::format("{} queued for {}", event.to, event.name);
    } else if (event.kind == Kind::saved) {
      last_ = fmt::format("{} saved {} in state {}", event.to, event.name, event.detail);
    }
  }

  Simulation& simulation_;
  std::string_view source_;
  Observer& observer_;
  std::uint64_t call_ = 0;
  bool has_ended_ = false;
  std::int64_t signals_ = 0;
  std::int64_t shown_signals_ = 0;
  std::string last_ = "it started";
  std::unordered_set<std::uint32_t> with_call_;
  std::unordered_set<std::uint32_t> caused_by_call_;
};

class Stopper final : public Observer {
 public:
  Stopper(Simulation& simulation, Observer& observer, const std::function<bool(const TraceEvent&)>& is_done)
      : simulation_{simulation}, observer_{observer}, is_done_{is_done} {}

  void observe(const TraceEvent& event) override {
    observer_.observe(event);
    if (is_done_ && is_done_(event)) {
      simulation_.stop();
    }
  }

 private:
  Simulation& simulation_;
  Observer& observer_;
  const std::function<bool(const TraceEvent&)>& is_done_;
};

}  // namespace

std::string trace_one_call(const Spec& spec, std::string_view source, Observer& observer,
                           std::uint64_t replication) {
  Simulation simulation{spec.model().run.seed, replication};
  OneCall call{simulation, source, observer};
  Exchange exchange{simulation, spec, {.traffic = false, .observer = &call}};
  exchange.start_call(source);
  simulation.run();
  return call.why_unfinished();
}

void trace_traffic(const Spec& spec, std::uint64_t replication, Observer& observer,
                   const std::function<bool(const TraceEvent&)>& is_done) {
  const RunSettings& run = spec.model().run;
  Simulation simulation{run.seed, replication};
  Stopper stopper{simulation, observer, is_done};
  const Exchange exchange{simulation, spec, {.observer = &stopper}};
  if (run.duration) {
    Engine::run_to(simulation, run.warmup + *run.duration);
  } else {
    exchange.runtime().loop_guard.runs_until_idle = true;
    simulation.run();
  }
  if (!simulation.was_stopped()) {
    exchange.runtime().incidents.count_deadlocks();
  }
}

std::string headline_of(const std::exception& error) {
  std::string_view text = error.what();
  text = text.substr(0, text.find('\n'));
  const std::size_t start = text.find("run-time error");
  return std::string{start == std::string_view::npos ? text : text.substr(start)};
}

}  // namespace telsim::detail
