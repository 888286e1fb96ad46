#include <telsim/stats/statistic.hpp>

#include <ctime>

#include <fmt/format.h>

namespace telsim {
namespace {

double cpu_seconds() {
  return static_cast<double>(std::clock()) / CLOCKS_PER_SEC;
}

}  // namespace

void Series::require_fresh(const char* option) const {
  if (has_observations()) {
    throw UsageError{
        fmt::format("'{}' already has observations, which {} would miss; call it first, or after a reset",
                    name(), option)};
  }
}

void Series::reject_value(double value) const {
  throw UsageError{fmt::format("at time {}: '{}' was given {}; record only finite values", simulation().now(),
                               name(), value)};
}

Series::Options& Series::options_for(const char* option) {
  require_fresh(option);
  if (!options_) {
    options_ = std::make_unique<Options>();
  }
  return *options_;
}

void Series::add_histogram(Histogram histogram) {
  histogram.clear();
  options_for("add_histogram").histogram = std::move(histogram);
}

void Series::set_moving_window(std::size_t size) {
  if (size == 0) {
    throw UsageError{fmt::format("the moving window of '{}' must hold at least 1 entry", name())};
  }
  options_for("set_moving_window").window_size = size;
}

void Series::enable_confidence() {
  if (!has_confidence()) {
    options_for("enable_confidence").batches.emplace();
  }
}

ConfidenceInterval Series::interval(double confidence) const {
  if (!options_ || !options_->batches) {
    throw UsageError{fmt::format("'{}' has no batch means; call enable_confidence before the run", name())};
  }
  const Sample open = open_sample();
  if (open.weight == 0) {
    return options_->batches->interval(confidence);
  }
  detail::BatchMeans batches = *options_->batches;
  batches.add(open.value, open.weight);
  return batches.interval(confidence);
}

void Series::run_length(RunLength rule) {
  if (!(rule.accuracy > 0 && rule.confidence > 0 && rule.confidence < 1 && rule.cpu_limit >= 0)) {
    throw UsageError{fmt::format(
        "run_length of '{}' needs an accuracy above 0, a confidence between 0 and 1 and a cpu_limit "
        "of 0 or more, but has {}, {} and {}",
        name(), rule.accuracy, rule.confidence, rule.cpu_limit)};
  }
  enable_confidence();
  options_->cpu_deadline = cpu_seconds() + rule.cpu_limit;
  options_->rule = std::move(rule);
  options_->has_converged = options_->is_long_enough = options_->is_done = false;
}

void Series::feed_options(double value, double weight) {
  Options& options = *options_;
  if (options.window_size != 0) {
    if (options.window.size() == options.window_size) {
      options.window.pop_front();
    }
    options.window.push_back({value, weight});
  } else if (options.histogram && weight > 0) {
    options.histogram->add(value, weight);
  }
  if (options.batches && options.batches->add(value, weight) && options.rule && !options.is_done) {
    check_run_length();
  }
}

/// One that waits for the others is judged again and again, since a rare large value can undo its accuracy.
void Series::check_run_length() {
  const RunLength& rule = *run_length_rule();
  const detail::BatchMeans& batches = *options_->batches;
  if (batches.is_at_batch_end()) {
    // Equal values have an interval of no width, though up to 3 in as many more may differ.
    options_->has_converged = static_cast<double>(batches.additions()) * rule.accuracy >= 3 &&
                              interval(rule.confidence).relative_error() <= rule.accuracy;
  }
  options_->is_long_enough =
      options_->has_converged || (std::isfinite(rule.cpu_limit) && cpu_seconds() >= options_->cpu_deadline);
  if (options_->is_long_enough && rule.then) {
    options_->is_done = true;
    rule.then();
  } else if (options_->is_long_enough) {
    stop_if_all_are_long_enough();
  }
}

void Series::stop_if_all_are_long_enough() {
  std::vector<Options*> waiting;
  for (const Component& component : simulation().components()) {
    const auto* other = dynamic_cast<const Series*>(&component);
    const RunLength* rule = other != nullptr ? other->run_length_rule() : nullptr;
    if (rule != nullptr && !rule->then) {
      if (!other->options_->is_long_enough) {
        return;
      }
      waiting.push_back(other->options_.get());
    }
  }
  for (Options* options : waiting) {
    options->is_done = true;
  }
  simulation().stop();
}

void Series::reset_options() {
  if (!options_) {
    return;
  }
  if (options_->histogram) {
    options_->histogram->clear();
  }
  if (options_->batches) {
    options_->batches.emplace();
  }
  options_->window.clear();
  options_->has_converged = options_->is_long_enough = options_->is_done = false;
}

Histogram Series::histogram_so_far() const {
  if (!options_ || !options_->histogram) {
    throw UsageError{fmt::format("'{}' has no histogram; call add_histogram before the run", name())};
  }
  Histogram histogram = *options_->histogram;
  for (const Sample& sample : options_->window) {
    if (sample.weight > 0) {
      histogram.add(sample.value, sample.weight);
    }
  }
  return histogram;
}

}  // namespace telsim
