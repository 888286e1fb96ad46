#include <telsim/study/summary.hpp>

#include <algorithm>

#include <fmt/format.h>

#include <telsim/io/nearest.hpp>
#include <telsim/model/model.hpp>

namespace telsim::detail {
namespace {

void merge(const std::vector<Incident>& more, std::vector<Incident>& all) {
  for (const Incident& incident : more) {
    const auto known = std::ranges::find_if(all, [&](const Incident& other) {
      return std::tie(other.block, other.state, other.signal, other.detail) ==
             std::tie(incident.block, incident.state, incident.signal, incident.detail);
    });
    if (known == all.end()) {
      all.push_back(incident);
    } else {
      known->count += incident.count;
    }
  }
  std::ranges::stable_sort(all, std::greater{}, &Incident::count);
}

/// Keeps `all` sorted by `key`, with one item for each.
template <class Item, class Key, class Join>
void merge_sorted(std::vector<Item> more, std::vector<Item>& all, const Key& key, const Join& join) {
  const auto is_before = [&](const Item& a, const Item& b) { return key(a) < key(b); };
  std::stable_sort(more.begin(), more.end(), is_before);
  std::vector<Item> merged;
  merged.reserve(std::max(all.size(), more.size()));
  auto known = all.begin();
  for (auto added = more.begin(); known != all.end() || added != more.end();) {
    Item& item =
        added == more.end() || (known != all.end() && !is_before(*added, *known)) ? *known++ : *added++;
    if (merged.empty() || is_before(merged.back(), item)) {
      merged.push_back(std::move(item));
    } else {
      join(merged.back(), item);
    }
  }
  all = std::move(merged);
}

void merge(const std::vector<CpUse>& more, std::vector<CpUse>& all) {
  merge_sorted(
      more, all, [](const CpUse& use) { return std::tie(use.processor, use.block, use.signal, use.outcome); },
      [](CpUse& sum, const CpUse& use) {
        sum.count += use.count;
        sum.seconds += use.seconds;
      });
}

void merge(const std::vector<Quantiles::Bin>& more, std::vector<Quantiles::Bin>& all) {
  merge_sorted(
      more, all, [](const Quantiles::Bin& bin) { return bin.value; },
      [](Quantiles::Bin& sum, const Quantiles::Bin& bin) { sum.count += bin.count; });
}

/// A disturbance is easily timed for the start of the measuring, and would then go uncounted.
std::string edge_warning(const Model& model, Nanoseconds warmup) {
  for (const SourceModel& source : model.sources) {
    if (warmup > 0 && std::ranges::count(source.times, warmup - source.start) != 0) {
      return fmt::format(
          "calls of {} at exactly {} belong to the warm-up, and are not counted as started; to count them, "
          "shorten it a little",
          source.name, format_time(warmup));
    }
  }
  return {};
}

}  // namespace

Summary::Summary(Spec spec)
    : spec_{std::move(spec)},
      warmup_{spec_.model().run.warmup},
      metrics_(spec_.model().metrics.size()),
      judge_{spec_.model()},
      distributions_(spec_.model().measures.size()) {}

void Summary::add(const RunResult& result, const std::vector<GrowingQueue>& growing) {
  duration_.record(result.duration);
  for (std::size_t i = 0; i < metrics_.size(); ++i) {
    if (!std::isnan(result.metrics.at(i))) {
      metrics_[i].record(result.metrics[i]);
    }
  }
  estimate_.extend();
  judge_.add(result.metrics);
  growth_.add(growing);
  merge(result.stalls, stalls_);
  merge(result.unhandled, unhandled_);
  merge(result.cp_by_transition, cp_by_transition_);
  merge(result.cp_by_outcome, cp_by_outcome_);
  for (std::size_t i = 0; i < result.distributions.size(); ++i) {
    merge(result.distributions[i], distributions_.at(i));
  }
}

void Summary::set_warmup(std::int64_t warmup, bool is_settled) {
  warmup_ = warmup;
  is_settled_ = is_settled;
}

Estimate Summary::metric(std::string_view name) const {
  const int index = index_named(spec_.model().metrics, name);
  if (index == none) {
    throw UsageError{"there is no metric '" + std::string{name} + "'; " +
                     suggest(name, spec_.metric_names())};
  }
  return metric(static_cast<std::size_t>(index));
}

std::vector<Judgement> Summary::judgements() const {
  return judge_.judge([&](std::size_t i) { return metrics_[i].mean(); }, estimate_);
}

bool Summary::meets_requirements() const {
  return std::ranges::all_of(judgements(), &Judgement::is_met);
}

bool Summary::is_precise() const {
  return std::ranges::all_of(spec_.model().run.precision, [&](const Precision& goal) {
    return is_settled(metric(goal.metric), goal.share);
  });
}

std::vector<std::string> Summary::warnings() const {
  std::vector<std::string> all{growth_.warning("a second"), is_settled_ ? "" : Pilots::unsettled_warning};
  for (const Precision& goal : spec_.model().run.precision) {
    all.push_back(precision_warning(spec_.model().metrics[goal.metric].name, metric(goal.metric), goal.share,
                                    replications()));
  }
  all.push_back(edge_warning(spec_.model(), warmup_));
  if (!spec_.model().sources.empty() && metric("calls.started").mean == 0) {
    all.emplace_back(
        "no call started in the measured time; compare the sources' times and rates with `warmup` and "
        "`duration`");
  }
  std::erase(all, "");
  return all;
}

}  // namespace telsim::detail
