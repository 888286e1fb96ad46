#include <telsim/exchange/traffic.hpp>

#include <algorithm>

#include <fmt/format.h>

#include <telsim/exchange/step.hpp>
#include <telsim/io/nearest.hpp>
#include <telsim/records/call_records.hpp>

namespace telsim::detail {
namespace {

using Schedule = SourceDesign::Kind;

constexpr Nanoseconds never = no_limit;

}  // namespace

std::unique_ptr<CallRecords> open_call_records(const Model& model, const SourceDesign& source) {
  CallRecordFormat format{
      .path = source.file, .time_column = source.time_column, .date_order = source.date_order};
  for (int i = 0; i < std::ssize(model.call_variables); ++i) {
    const auto named = source.columns.find(i);
    format.columns.push_back(named != source.columns.end() ? named->second : model.call_variables[i].name);
    using enum CallRecordFormat::Content;
    const Type type = model.call_variables[i].type;
    format.contents.push_back(type == duration_type ? duration : type == rate_type ? rate : number);
  }
  auto records = std::make_unique<CallRecords>(format);
  for (const auto& [variable, column] : source.columns) {
    if (!records->has_column(variable)) {
      throw InputError{show_at(model.files, source.place,
                               fmt::format("error: {} has no column '{}'; {}", source.file, column,
                                           suggest(column, records->header())))};
    }
  }
  return records;
}

Traffic::Traffic(Runtime& runtime) : runtime_{runtime} {
  for (const SourceModel& source : runtime.model.sources) {
    sources_.push_back({source, runtime.model.design_of(source), runtime.nodes[source.node],
                        runtime.tracer.add_party(source.name), source.limit});
  }
}

Traffic::~Traffic() = default;

void Traffic::begin() {
  for (int index = 0; index < std::ssize(sources_); ++index) {
    Source& source = sources_[index];
    if (source.design.kind == Schedule::file) {
      source.records = open_call_records(runtime_.model, source.design);
    }
    for (const Nanoseconds time : source.model.times) {
      schedule(index, source.model.start + time);
    }
    for (std::int64_t i = 0; i < source.model.population; ++i) {
      become_idle(index);
    }
    schedule_next(index);
  }
}

void Traffic::schedule(int index, Nanoseconds time) {
  const Source& source = sources_[index];
  if (source.calls_left > 0 && time < source.model.stop && static_cast<double>(time) <= 2 * longest_time) {
    Engine::schedule_key(runtime_.simulation(), time, [this, index] { on_arrival(index); });
  }
}

Nanoseconds Traffic::from_now(const Source& source) const {
  return std::max(runtime_.now(), source.model.start);
}

void Traffic::become_idle(int index) {
  Source& source = sources_[index];
  schedule(index, from_now(source) + runtime_.evaluate_delay(source.node, source.design.interval));
}

bool Traffic::is_silent(std::size_t index, Nanoseconds since) const {
  const Source& source = sources_[index];
  const bool recurs = source.design.kind == Schedule::every ||
                      (source.design.kind == Schedule::rate && source.model.rates.front() > 0);
  return recurs && source.calls_left > 0 && source.model.start < runtime_.now() &&
         runtime_.now() < source.model.stop && source.last_arrival <= since;
}

void Traffic::schedule_next(int index) {
  Source& source = sources_[index];
  if (source.design.kind == Schedule::rate || source.design.kind == Schedule::profile) {
    schedule(index, next_poisson_arrival(source));
  } else if (source.design.kind == Schedule::every) {
    become_idle(index);
  } else if (source.design.kind == Schedule::file && source.records->next()) {
    schedule(index, source.model.start + source.records->time());
  }
}

/// Draws how many calls' worth of the rate pass until the next one, and spends that interval by interval.
Nanoseconds Traffic::next_poisson_arrival(Source& source) {
  const SourceModel& model = source.model;
  const auto count = std::ssize(model.rates);
  double expected = source.node.streams[source.design.stream].exponential(1);
  Nanoseconds time = from_now(source) - model.start;
  for (std::int64_t idle_intervals = 0; idle_intervals < count && static_cast<double>(time) < longest_time;) {
    const std::int64_t interval = time / model.interval;
    if (interval >= count && !source.design.profile.repeats) {
      break;
    }
    const double rate = model.rates[interval % count] / nanoseconds_per_second;
    const Nanoseconds left = model.interval - time % model.interval;
    const double room = std::min(static_cast<double>(left), longest_time);
    if (expected < rate * room) {
      const double gap = expected / rate + source.carry;
      const auto whole = static_cast<Nanoseconds>(gap);
      source.carry = gap - static_cast<double>(whole);
      return model.start + time + whole;
    }
    expected -= rate * room;
    time += std::min(left, static_cast<Nanoseconds>(longest_time));
    idle_intervals = rate > 0 ? 0 : idle_intervals + 1;
  }
  return never;
}

void Traffic::on_arrival(int index) {
  Source& source = sources_[index];
  const Schedule kind = source.design.kind;
  const bool is_bounded = kind == Schedule::at || kind == Schedule::file || source.model.limit != no_limit;
  source.arrivals_at_once =
      std::exchange(source.last_arrival, runtime_.now()) == runtime_.now() ? source.arrivals_at_once + 1 : 0;
  if (!is_bounded && source.arrivals_at_once > LoopGuard::steps_per_instant + source.model.population)
      [[unlikely]] {
    runtime_.fail(
        source.design.place, nullptr, "source " + source.model.name,
        "time never advances: its calls come with no time between them; give it an interval above 0s");
  }
  double burst = 1;
  if (source.design.burst != none) {
    burst = runtime_.evaluate(source.node, source.design.burst);
    if (!(burst >= 0) || burst != std::floor(burst)) {
      runtime_.fail(source.design.place, nullptr, "source " + source.model.name,
                    fmt::format("a burst of {} calls cannot be; give a whole number, 0 or more", burst));
    }
  }
  const auto calls =
      static_cast<std::int64_t>(std::min({burst, 1e18, static_cast<double>(source.calls_left)}));
  if (constexpr std::int64_t largest_burst = 100'000'000; calls > largest_burst) [[unlikely]] {
    runtime_.fail(source.design.place, nullptr, "source " + source.model.name,
                  fmt::format("a burst has at most {} calls; make it smaller", largest_burst));
  }
  source.calls_left -= calls;
  // A record's columns are needed before the next is read.
  if (kind != Schedule::file) {
    schedule_next(index);
  }
  for (std::int64_t i = 0; i < calls; ++i) {
    start_call(index, kind == Schedule::population);
  }
  if (kind == Schedule::file) {
    schedule_next(index);
  }
}

void Traffic::start_call(int index, bool returns_to_source) {
  Source& source = sources_[index];
  Call& call = runtime_.calls.make(source.node);
  call.source = returns_to_source ? index : none;
  if (source.records) {
    for (std::size_t i = 0; i < runtime_.model.call_variables.size(); ++i) {
      if (const double value = source.records->value(i); !std::isnan(value)) {
        const bool is_boolean = runtime_.model.call_variables[i].type.is_boolean();
        runtime_.calls.variables_of(call)[i] = is_boolean && value != 0 ? 1 : value;
      }
    }
  }
  runtime_.loop_guard.on_call_from_source();
  runtime_.calls.count(call, source.party);
  Step step{runtime_, source.node, &call};
  step.sender = source.node.design.source_party(source.model.design);
  step.origin = source.party;
  step.guarded([&] { step.routine(source.design.routine); });
  runtime_.calls.set_up(call.first_leg(), call);
  runtime_.dispatcher.post_all(step.outbox, true);
}

}  // namespace telsim::detail
