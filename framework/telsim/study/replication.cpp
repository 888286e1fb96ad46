#include <telsim/study/replication.hpp>

#include <fmt/core.h>

#include <telsim/exchange/traffic.hpp>
#include <telsim/io/call_records.hpp>

namespace telsim {
namespace detail {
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

}  // namespace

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
                      design.file, format_value(static_cast<double>(records->time()), duration_type, 12)))};
    }
  }
}

void check_runnable(const Model& model) {
  if (!model.run.duration) {
    check_end(model);
  }
  check_call_records(model);
}

}  // namespace detail

RunResult run_replication(const Spec& spec, std::uint64_t replication, const ReplicationOptions& options) {
  const detail::RunSettings& run = spec.model().run;
  if (!run.duration) {
    detail::check_end(spec.model());
  }
  Simulation simulation{run.seed, replication};
  const Exchange exchange{simulation, spec, {.observer = options.observer}};
  const Nanoseconds end = run.warmup + run.duration.value_or(0);
  const auto run_to = [&](Nanoseconds horizon) {
    const Nanoseconds slice = options.progress ? end / 500 + 1 : end;
    do {
      simulation.run_to(std::min(horizon, simulation.now_key() + slice));
      if (options.progress && run.duration && end > 0) {
        options.progress(static_cast<double>(simulation.now_key()) / static_cast<double>(end));
      }
    } while (simulation.now_key() < horizon);
  };
  if (run.warmup > 0) {
    run_to(run.warmup);
    simulation.reset_statistics();
  }
  if (run.duration) {
    run_to(end);
  } else {
    exchange.runtime().runs_until_idle = true;
    simulation.run();
  }
  return exchange.result();
}

}  // namespace telsim
