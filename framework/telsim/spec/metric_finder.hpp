#pragma once

#include <map>

#include <telsim/model/metric_index.hpp>
#include <telsim/spec/context.hpp>

namespace telsim::detail {

/// Finds metrics by name, and makes those that exist only on demand: `setup.p99.9` and `wait.within(20s)`.
class MetricFinder {
 public:
  explicit MetricFinder(DesignContext& context);

  /// Whether `find` can give it, unless the limit of a `within` is at fault.
  bool has(std::string_view name) const;
  /// Its place among the model's metrics, or `none`. Faults in a limit go to `diagnostics`.
  int find(std::string_view name, Place place, Diagnostics& diagnostics);
  const Metric& operator[](int index) const;
  std::string explain_unknown(std::string_view name) const;

  /// Adds those that have been made to the model. It is the last use of the finder.
  void finish();
  std::size_t made() const { return made_.size(); }

 private:
  /// A name taken apart.
  struct Demand {
    int measure;
    double probability;  ///< 0 for `within`.
    std::string_view limit;
  };

  int measure_named(std::string_view name) const;
  std::optional<Demand> demand_in(std::string_view name) const;

  DesignContext& context_;
  Model& model_;
  MetricIndex listed_;
  std::vector<Metric> made_;
};

}  // namespace telsim::detail
