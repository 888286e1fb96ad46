// The section that says how to run a model.
#include <telsim/spec/sections.hpp>

#include <algorithm>
#include <charconv>

#include <fmt/format.h>

#include <telsim/spec/metric_finder.hpp>
#include <telsim/spec/scope.hpp>
#include <telsim/spec/values.hpp>

namespace telsim::detail {
namespace {

/// A call's part in one node takes eight bytes for each of these.
std::size_t slots_in(const Model& model, const NodeModel& node) {
  const Design& design = model.designs[node.design];
  std::size_t slots = design.measures.size();
  for (std::size_t i = 0; i < design.blocks.size(); ++i) {
    const Block& block = design.blocks[i];
    const std::size_t each = (block.count ? 2 : 1) + block.variables.size() + block.timers.size();
    slots += block.is_shared ? 0 : each * node.individuals[i];
  }
  return slots;
}

/// Fewer large calls, or calls with large signals, fit in memory.
std::int64_t calls_that_fit(const Model& model) {
  constexpr std::size_t nodes_visited = 8;  // Assumed.
  constexpr std::size_t messages_per_call = 4;
  constexpr std::size_t slots_of_a_record = 16;
  std::size_t in_node = 0;
  for (const NodeModel& node : std::span{model.nodes}.subspan(1)) {
    in_node = std::max(in_node, slots_in(model, node));
  }
  std::size_t fields = 0;
  for (const Signal& signal : model.signals) {
    fields = std::max(fields, signal.fields.size());
  }
  const std::size_t of_call = slots_of_a_record + model.call_variables.size() +
                              slots_in(model, model.nodes.front()) +
                              std::min(model.nodes.size() - 1, nodes_visited) * in_node;
  const std::size_t of_messages = messages_per_call * (slots_of_a_record + fields);
  return static_cast<std::int64_t>(limits::live_bytes / (sizeof(double) * std::max(of_call, of_messages)));
}

}  // namespace

void read_run_settings(DesignContext& context, MetricFinder& metrics) {
  RunSettings& run = context.shared.model.run;
  run.max_calls = std::min(run.max_calls, calls_that_fit(context.shared.model));
  const Tree* tree = context.section("run");
  if (tree == nullptr) {
    return;
  }
  const Mapping keys{
      *tree,
      "`run`",
      {"warmup", "duration", "replications", "seed", "max_calls", "precision", "max_replications", "by"},
      context.diagnostics};
  Scope scope{context};
  const FixedValues values{context.shared.model.nodes.front(), context.diagnostics};
  if (const Tree* warmup = keys["warmup"]; warmup != nullptr && warmup->text == "auto") {
    run.finds_warmup = true;
    if (keys["duration"] == nullptr) {
      context.diagnostics.error(
          warmup->place, "`auto` needs a duration to search in; add `run: {duration: 1h}` or --duration 1h");
    }
  } else if (warmup != nullptr) {
    run.warmup = values.time(scope.read(*warmup, duration_type));
  }
  if (const Tree* duration = keys["duration"]) {
    run.duration = values.time(scope.read(*duration, duration_type));
  }
  run.replications =
      values.whole(scope.read_optional(keys["replications"], number_type), 1, 1e6, run.replications);
  run.max_replications =
      values.whole(scope.read_optional(keys["max_replications"], number_type), 2, 1e6, run.max_replications);
  for (const Tree::Entry& goal : named_entries(keys["precision"], "CP.wait.mean: 1%", context.diagnostics)) {
    const int metric = metrics.find(goal.key->text, goal.key->place, context.diagnostics);
    const double share = values.any(scope.read(*goal.value, number_type));
    if (metric == none) {
      context.diagnostics.error(goal.key->place, metrics.explain_unknown(goal.key->text));
    } else if (share <= 0 || share >= 1) {
      context.diagnostics.error(goal.value->place,
                                "a precision is a share of the mean, above 0 and below 100%; write it as 1%");
    }
    run.precision.push_back({metric, share});
  }
  run.max_calls = values.whole(scope.read_optional(keys["max_calls"], number_type), 1, 1e9, run.max_calls);
  if (const Tree* seed = keys["seed"]) {
    // Plain digits are read as they are, since a double would round a large seed.
    const char* end = seed->text.data() + seed->text.size();
    const auto [stop, error] = std::from_chars(seed->text.data(), end, run.seed);
    if (stop != end || error != std::errc{}) {
      run.seed = values.whole(scope.read(*seed, number_type), 0);
    }
  }
}

}  // namespace telsim::detail
