#include <telsim/study/metric_choice.hpp>

#include <numeric>

#include <telsim/io/nearest.hpp>
#include <telsim/io/plain_text.hpp>
#include <telsim/model/model.hpp>
#include <telsim/spec/reader.hpp>

namespace telsim::detail {
namespace {

bool matches(std::string_view name, std::string_view pattern) {
  std::size_t star = pattern.find('*');
  if (star == std::string_view::npos || !name.starts_with(pattern.substr(0, star))) {
    return name == pattern;
  }
  name.remove_prefix(star);
  pattern.remove_prefix(star + 1);
  while ((star = pattern.find('*')) != std::string_view::npos) {
    const std::size_t at = name.find(pattern.substr(0, star));
    if (at == std::string_view::npos) {
      return false;
    }
    name.remove_prefix(at + star);
    pattern.remove_prefix(star + 1);
  }
  return name.ends_with(pattern);
}

/// No name holds a comma, so `a,b` is two patterns.
std::vector<std::string> without_commas(const std::vector<std::string>& lists) {
  std::vector<std::string> patterns;
  for (const std::string& list : lists) {
    for (const std::string& part : split_at_commas(list)) {
      patterns.emplace_back(trimmed(part));
    }
  }
  return patterns;
}

}  // namespace

std::vector<std::size_t> choose_metrics(const std::vector<std::string>& names,
                                        const std::vector<std::string>& patterns) {
  std::vector<std::size_t> chosen(patterns.empty() ? names.size() : 0);
  std::iota(chosen.begin(), chosen.end(), 0);
  std::vector<bool> is_chosen(names.size());
  for (const std::string& pattern : without_commas(patterns)) {
    bool has_match = false;
    for (std::size_t i = 0; i < names.size(); ++i) {
      if (matches(names[i], pattern)) {
        has_match = true;
        chosen.insert(chosen.end(), is_chosen[i] ? 0 : 1, i);
        is_chosen[i] = true;
      }
    }
    if (!has_match) {
      throw InputError{"--metric " + pattern + ": there is no such metric; " + suggest(pattern, names)};
    }
  }
  return chosen;
}

std::vector<std::string> metric_settings(const std::vector<std::string>& patterns) {
  std::vector<std::string> settings = without_commas(patterns);
  std::ranges::for_each(settings, [](std::string& name) { name.insert(0, metric_setting); });
  return settings;
}

std::vector<std::size_t> key_metrics(const Summary& summary) {
  constexpr std::size_t most = 8;
  const std::vector<Metric>& metrics = summary.spec().model().metrics;
  std::vector<std::size_t> chosen;
  const auto add = [&](std::size_t metric) {
    if (chosen.size() < most && std::ranges::count(chosen, metric) == 0) {
      chosen.push_back(metric);
    }
  };
  for (const Judgement& judgement : summary.judgements()) {
    for (const std::size_t metric : judgement.metrics) {
      if (metrics[metric].kind->group != MetricGroup::calls || !judgement.is_met) {
        add(metric);
      }
    }
  }
  const auto add_largest = [&](const MetricKind* kind) {
    std::optional<std::size_t> largest;
    double value = 0;
    for (std::size_t i = 0; i < metrics.size(); ++i) {
      if (metrics[i].kind == kind && summary.metric(i).mean > value) {
        largest = i;
        value = summary.metric(i).mean;
      }
    }
    if (largest) {
      add(*largest);
    }
  };
  using enum MetricGroup;
  add_largest(metric_kind(processor, "utilization"));
  add_largest(metric_kind(outcome, "rate"));
  add_largest(metric_kind(pool, "blocking"));
  add_largest(metric_kind(link, "utilization"));
  add_largest(metric_kind(pool, "busy.mean"));
  add_largest(metric_kind(processor, "queue.mean"));
  if (summary.spec().model().requirements.empty()) {
    add_largest(metric_kind(measure, "p95"));
  }
  if (chosen.empty()) {
    add(0);
  }
  return chosen;
}

}  // namespace telsim::detail
