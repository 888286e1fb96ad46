#include <telsim/study/replication.hpp>

#include <fmt/format.h>

#include <telsim/exchange/traffic.hpp>
#include <telsim/io/call_records.hpp>

namespace telsim::detail {
namespace {

bool is_endless(const SourceModel& source, const SourceDesign& design) {
  using enum SourceDesign::Kind;
  const bool ends_by_itself =
      design.kind == at || design.kind == file || (design.kind == profile && !design.profile.repeats);
  return !ends_by_itself && source.limit == no_limit && source.stop == no_limit;
}

void check_end(const Model& model) {
  const auto object = [&](Place place, const std::string& what) {
    throw InputError{show_at(model.files, place,
                             fmt::format("error: {} never ends, so the run needs a duration; add "
                                         "`run: {{duration: 1h}}` or --duration 1h",
                                         what))};
  };
  for (const SourceModel& source : model.sources) {
    if (is_endless(source, model.design_of(source))) {
      object(model.design_of(source).place, "the source " + source.name);
    }
  }
  for (const Design& design : model.designs) {
    for (const Block& block : design.blocks) {
      if (!block.periodic.empty()) {
        object(block.periodic.front().place, "this periodic work");
      }
    }
    for (const FailureDesign& failure : design.failures) {
      if (failure.up_time != none) {
        object(failure.place, "this series of failures");
      }
    }
  }
}

/// A Simulation of a spec that reports its progress as it goes.
class Run {
 public:
  Run(const Spec& spec, std::uint64_t replication, const ReplicationOptions& options)
      : settings{spec.model().run},
        warmup{options.warmup ? *options.warmup : find_warmup(spec)},
        end{warmup + settings.duration.value_or(0)},
        simulation{settings.seed, replication},
        exchange{simulation, spec, {.observer = options.observer}},
        progress_{options.progress} {
    if (!settings.duration) {
      check_end(spec.model());
    }
    if (warmup > 0) {
      run_to(warmup);
      simulation.reset_statistics();
    }
    exchange.runtime().runs_until_idle = !settings.duration;
  }

  void run_to(Nanoseconds horizon) {
    const Nanoseconds slice = progress_ && settings.duration ? end / 500 + 1 : horizon;
    do {
      simulation.run_to(std::min(horizon, simulation.now_key() + slice));
      if (progress_) {
        progress_(settings.duration && end > 0 ? simulation.now() / simulation.time_of(end) : 0);
      }
    } while (simulation.now_key() < horizon);
  }

  /// To the end of one of `steps` equal parts of the duration.
  void run_to_step(int step, int steps) {
    const Nanoseconds duration = end - warmup;
    run_to(warmup + duration / steps * step + duration % steps * step / steps);
  }

  const RunSettings& settings;
  const Nanoseconds warmup;
  const Nanoseconds end;
  Simulation simulation;
  const Exchange exchange;

 private:
  const std::function<void(double)>& progress_;
};

std::vector<GrowingQueue> run_and_watch_queues(Run& run) {
  std::vector<Trend> trends;
  for (int step = 0; step <= Trend::steps; ++step) {
    run.run_to_step(step, Trend::steps);
    std::size_t queue = 0;
    run.exchange.runtime().visit_queues([&](const std::string&, std::int64_t length) {
      (step == 0 ? trends.emplace_back() : trends[queue++]).record(static_cast<double>(length));
    });
  }
  std::vector<GrowingQueue> growing;
  auto trend = trends.begin();
  run.exchange.runtime().visit_queues([&](const std::string& name, std::int64_t) {
    if (const auto growth = (trend++)->growth(run.simulation.time_of(run.end - run.warmup))) {
      growing.emplace_back(*growth).name = name;
    }
  });
  return growing;
}

}  // namespace

std::vector<double> run_pilot(const Spec& spec, std::uint64_t pilot, const ReplicationOptions& options) {
  const ReplicationOptions from_cold{.progress = options.progress, .warmup = 0};
  Run run{spec, Pilots::replication(pilot), from_cold};
  std::vector<double> populations;
  for (int step = 1; step <= Pilots::samples; ++step) {
    run.run_to_step(step, Pilots::samples);
    populations.push_back(run.exchange.runtime().population());
  }
  return populations;
}

Nanoseconds warmup_from(const Pilots& pilots, const Model& model) {
  return model.run.duration.value_or(0) / Pilots::samples *
         static_cast<Nanoseconds>(pilots.truncation().count);
}

Nanoseconds find_warmup(const Spec& spec) {
  if (!spec.model().run.finds_warmup) {
    return spec.model().run.warmup;
  }
  Pilots pilots;
  for (std::uint64_t pilot = 0; pilot < Pilots::count; ++pilot) {
    pilots.add(run_pilot(spec, pilot, {}));
  }
  return warmup_from(pilots, spec.model());
}

std::vector<double> run_windows(const Spec& spec, std::uint64_t replication, Nanoseconds every,
                                const std::vector<std::size_t>& metrics, const ReplicationOptions& options) {
  Run run{spec, replication, options};
  const bool has_end = run.settings.duration.has_value();
  std::vector<double> values;
  const auto run_window = [&] {
    if (values.size() > most_series_values) {
      throw InputError{"the time series gets too long; lengthen --every, or give a --duration"};
    }
    const Nanoseconds horizon = run.simulation.now_key() + every;
    run.run_to(has_end ? std::min(horizon, run.end) : horizon);
    for (const std::size_t metric : metrics) {
      values.push_back(run.exchange.runtime().value_of(spec.model().metrics.at(metric)));
    }
    run.simulation.reset_statistics();
  };
  do {
    run_window();
  } while (has_end ? run.simulation.now_key() < run.end : run.simulation.pending_events() != 0);
  if (!has_end) {
    run_window();
  }
  return values;
}

void check_call_records(const Model& model) {
  for (const SourceModel& source : model.sources) {
    const SourceDesign& design = model.design_of(source);
    if (design.kind != SourceDesign::Kind::file) {
      continue;
    }
    const std::unique_ptr<CallRecords> records = open_call_records(model, design);
    // Seconds since 1970 would otherwise give a run without calls, or with decades of silence before them.
    constexpr Nanoseconds ten_years = 315'360'000'000'000'000;
    if (records->next() &&
        records->time() > (model.run.duration ? model.run.warmup + *model.run.duration : ten_years)) {
      throw InputError{show_at(
          model.files, design.place,
          fmt::format("error: the first call of {} comes at {}, after the run; plain times count from 0, so "
                      "subtract the "
                      "first from them all, or lengthen the run",
                      design.file, format_time(records->time())))};
    }
  }
}

void check_runnable(const Model& model) {
  if (!model.run.duration) {
    check_end(model);
  }
  check_call_records(model);
}

RunResult run_replication(const Spec& spec, std::uint64_t replication, const ReplicationOptions& options) {
  Run run{spec, replication, options};
  if (!run.settings.duration) {
    run.simulation.run();
  } else if (options.growing != nullptr) {
    *options.growing = run_and_watch_queues(run);
  } else {
    run.run_to(run.end);
  }
  return run.exchange.result();
}

}  // namespace telsim::detail
