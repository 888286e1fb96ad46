#include <telsim/exchange/exchange.hpp>

#include <fmt/format.h>

#include <telsim/exchange/metrics.hpp>
#include <telsim/exchange/traffic.hpp>
#include <telsim/io/nearest.hpp>

namespace telsim {
namespace {

template <class Items>
int find_named(const Items& items, std::string_view name, const char* kind) {
  const int index = detail::index_named(items, name);
  if (index == detail::none) {
    throw UsageError{
        fmt::format("there is no {} '{}'; {}", kind, name, detail::suggest(name, detail::names_of(items)))};
  }
  return index;
}

/// Within an event the model is halfway through a change, and a call may only seem to be stuck.
void settle_counts(detail::Runtime& runtime) {
  if (!runtime.simulation().is_running()) {
    runtime.incidents.count_deadlocks(false);
  }
}

}  // namespace

Exchange::Exchange(Simulation& simulation, Spec spec, const ExchangeOptions& options)
    : spec_{std::move(spec)},
      runtime_{std::make_unique<detail::Runtime>(
          simulation, spec_,
          detail::Runtime::Options{.has_traffic = options.traffic, .observer = options.observer})} {}

Exchange::~Exchange() = default;

void Exchange::start_call(std::string_view source) {
  const int index = find_named(spec_.model().sources, source, "source");
  runtime_->simulation().schedule(0, [this, index] { runtime_->traffic->start_call(index); });
}

double Exchange::metric(std::string_view name) const {
  const std::vector<detail::Metric>& metrics = spec_.model().metrics;
  const detail::Metric& metric = metrics[find_named(metrics, name, "metric")];
  if (metric.kind->group == detail::MetricGroup::calls ||
      metric.kind->group == detail::MetricGroup::outcome) {
    settle_counts(*runtime_);
  }
  return detail::sample_of(*runtime_, metric).value;
}

RunResult Exchange::result() const {
  settle_counts(*runtime_);
  return detail::result_of(*runtime_);
}

}  // namespace telsim
