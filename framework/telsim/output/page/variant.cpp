#include <telsim/output/page/variant.hpp>

#include <algorithm>
#include <cmath>

#include <telsim/model/model.hpp>
#include <telsim/study/metric_choice.hpp>

namespace telsim::detail {

Variant examine(const Trial& trial, std::string label, Runner& runner,
                const std::vector<std::string>& metrics) {
  std::vector<std::size_t> chosen = metrics.empty() ? key_metrics(trial.summary) : std::vector<std::size_t>{};
  for (const std::string& name : metrics) {
    if (const int metric = chosen.size() < max_plots ? index_named(trial.model().metrics, name) : none;
        metric != none) {
      chosen.push_back(metric);
    }
  }
  // About a hundred windows, of a round length.
  const double hundredth = std::max(trial.summary.duration() * nanoseconds_per_second / 100, 1.0);
  const double decade = std::pow(10, std::floor(std::log10(hundredth)));
  const Nanoseconds every = std::llround(std::floor(hundredth / decade) * decade);
  const bool has_series = trial.summary.duration() > 0 && !chosen.empty();
  return {std::move(label), trial.summary,
          has_series ? runner.series(trial, every, chosen, 1) : TimeSeries{}};
}

}  // namespace telsim::detail
