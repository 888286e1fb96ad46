#include <telsim/study/cp_profile.hpp>

#include <set>

#include <telsim/model/model.hpp>

namespace telsim::detail {
namespace {

/// As pairs of a block's full name and a signal.
std::set<std::pair<std::string, std::string>> periodic_work(const Model& model) {
  std::set<std::pair<std::string, std::string>> work;
  for (const NodeModel& node : model.nodes) {
    for (const Block& block : model.designs[node.design].blocks) {
      for (const auto& periodic : block.periodic) {
        work.emplace(node.prefix + block.name, model.signals[periodic.signal].name);
      }
    }
  }
  return work;
}

struct Totals {
  double replications;
  double calls;
  double seconds = 0;
};

template <class Key>
std::vector<CpProfile::Part> parts_of(const std::vector<CpUse>& uses, const Totals& totals, const Key& key) {
  std::map<std::pair<std::string, std::string>, CpUse> sums;
  for (const CpUse& use : uses) {
    CpUse& sum = sums[key(use)];
    sum.count += use.count;
    sum.seconds += use.seconds;
  }
  std::vector<CpProfile::Part> parts;
  for (const auto& [names, sum] : sums) {
    if (const auto count = static_cast<double>(sum.count); count > 0) {
      parts.push_back({names.first, names.second, ratio(sum.seconds, totals.seconds),
                       ratio(sum.seconds, totals.calls), count / totals.replications, sum.seconds / count});
    }
  }
  std::ranges::stable_sort(parts, std::greater{}, &CpProfile::Part::share);
  return parts;
}

}  // namespace

CpProfile cp_profile(const Summary& summary) {
  CpProfile profile;
  if (summary.cp_by_transition().empty()) {
    return profile;
  }
  const Model& model = summary.spec().model();
  const double ended = summary.metric("calls.finished").mean + summary.metric("calls.stalled").mean;
  profile.is_steady = std::fabs(summary.metric("calls.started").mean - ended) <= 0.02 * ended;
  const auto replications = static_cast<double>(summary.replications());
  Totals totals{replications, ended * replications};

  const auto periodic = periodic_work(model);
  std::map<std::string_view, std::pair<double, double>> times;  // For calls, and periodic.
  double for_calls = 0;
  for (const CpUse& use : summary.cp_by_transition()) {
    const bool is_periodic = periodic.contains({use.block, use.signal});
    (is_periodic ? times[use.processor].second : times[use.processor].first) += use.seconds;
    for_calls += is_periodic ? 0 : use.seconds;
    totals.seconds += use.seconds;
  }
  profile.per_call = ratio(for_calls, totals.calls);
  for (const ProcessorModel& processor : model.processors) {
    if (const auto found = times.find(processor.name); found != times.end()) {
      const auto [calls_time, periodic_time] = found->second;
      const auto servers = static_cast<double>(processor.servers);
      const double available = servers * summary.duration() * replications;
      const double periodic_load = ratio(periodic_time, available);
      const double per_call = ratio(calls_time, totals.calls);
      profile.processors.push_back({processor.name, ratio(calls_time + periodic_time, available),
                                    periodic_load, per_call, ratio(servers * (1 - periodic_load), per_call)});
      profile.ceiling = std::fmin(profile.ceiling, profile.processors.back().ceiling);
    }
  }
  std::ranges::stable_sort(profile.processors, std::greater{}, &CpProfile::Processor::load);

  using Names = std::pair<std::string, std::string>;
  profile.by_block = parts_of(summary.cp_by_transition(), totals, [](const CpUse& use) {
    return Names{use.block, ""};
  });
  profile.by_signal = parts_of(summary.cp_by_transition(), totals, [](const CpUse& use) {
    return Names{use.block, use.signal};
  });
  profile.by_outcome = parts_of(summary.cp_by_outcome(), totals, [](const CpUse& use) {
    return Names{use.outcome, ""};
  });
  return profile;
}

}  // namespace telsim::detail
