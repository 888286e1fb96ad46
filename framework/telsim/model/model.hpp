#pragma once

#include <memory>

#include <telsim/model/metric.hpp>

namespace telsim {
namespace detail {

struct Tree;

struct Field {
  std::string name;
  Type type;
  double initial = 0;
};

/// Signals, timers and RP jobs share one list of names for the whole network.
struct Signal {
  std::string name;
  Place place;  ///< Where it was declared, or else first named.
  bool is_declared = false;
  bool is_direct = false;
  std::optional<double> size;
  std::vector<Field> fields;
};

struct CallVariable {
  std::string name;
  Place place;
  Type type;
};

struct Requirement {
  std::string text;
  Expr condition;  ///< Over metrics and the first node's parameters.
};

struct Precision {
  int metric = 0;
  double share = 0;  ///< The half-width to reach, over the mean.
};

struct RunSettings {
  Nanoseconds warmup = 0;
  bool finds_warmup = false;  ///< `warmup: auto`
  std::optional<Nanoseconds> duration;
  std::int64_t replications = 1;
  std::vector<Precision> precision;
  std::int64_t max_replications = 1000;
  std::uint64_t seed = 1;
  std::int64_t max_calls = 4'000'000;
};

}  // namespace detail

/// A spec that has been read and checked: plain data, with every name resolved. Get one from load_spec
/// and hand it on; its members are telsim's own, and change between releases.
struct Model {
  std::string name;
  std::vector<detail::SourceFile> files;
  std::vector<detail::Signal> signals;
  std::vector<detail::CallVariable> call_variables;
  std::vector<std::string> outcomes;
  std::vector<detail::Design> designs;   ///< The first is the spec that was loaded,
  std::vector<detail::NodeModel> nodes;  ///< and this its node.
  std::vector<detail::ProcessorModel> processors;
  std::vector<detail::PoolModel> pools;
  std::vector<detail::LinkModel> links;
  std::vector<detail::SourceModel> sources;
  std::vector<detail::MeasureModel> measures;
  std::vector<detail::FailureModel> failures;
  std::vector<detail::Metric> metrics;
  std::vector<detail::Requirement> requirements;
  detail::RunSettings run;
  std::shared_ptr<const detail::Tree>
      scenarios;  ///< As written, for the verifier to read; null if there are none.

  const detail::Design& design_of(int node) const { return designs[nodes[node].design]; }
  const detail::SourceDesign& design_of(const detail::SourceModel& source) const {
    return design_of(source.node).sources[source.design];
  }
  const detail::ProcessorDesign& design_of(const detail::ProcessorModel& processor) const {
    return design_of(processor.node).processors[processor.design];
  }
};

namespace detail {

/// What a column of a block's table stands for.
inline std::string input_name(const Model& model, const Block& block, int column) {
  if (column < block.any_column()) {
    return model.signals[block.inputs[column]].name;
  }
  return column == block.any_column() ? "any" : "continuous";
}

/// The index of the item with this name, or `none`.
template <class Items>
int index_named(const Items& items, std::string_view name) {
  for (int i = 0; i < std::ssize(items); ++i) {
    if (items[i].name == name) {
      return i;
    }
  }
  return none;
}

template <class Items>
std::vector<std::string> names_of(const Items& items) {
  std::vector<std::string> names;
  names.reserve(items.size());
  for (const auto& item : items) {
    names.push_back(item.name);
  }
  return names;
}

}  // namespace detail
}  // namespace telsim
