// Measures that the spec does not name: those of pools' waits, of arrays of nodes, and of classes of calls.
#include <set>

#include <fmt/format.h>

#include <telsim/model/effects.hpp>
#include <telsim/spec/sections.hpp>

namespace telsim::detail {
namespace {

int add_measure(Model& model, MeasureModel measure) {
  model.measures.push_back(std::move(measure));
  return static_cast<int>(model.measures.size()) - 1;
}

void add_waits(Model& model) {
  std::vector<std::set<int>> queued_for(model.designs.size());
  for (std::size_t design = 0; design < model.designs.size(); ++design) {
    for_each_action(model.designs[design],
                    [&](const Action& /*action*/, const Effects& effects, int /*block*/) {
                      if (effects.makes(Effects::Output::Kind::grant)) {
                        queued_for[design].insert(effects.seizes.begin(), effects.seizes.end());
                      }
                    });
  }
  for (const NodeModel& node : model.nodes) {
    for (int i = 0; i < std::ssize(node.pools); ++i) {
      PoolModel& pool = model.pools[node.pools[i]];
      if (pool.waits == none && (pool.has_native_users || queued_for[node.design].contains(i))) {
        pool.waits = add_measure(model, {pool.name + ".wait", duration_type, true});
      }
    }
  }
}

void add_totals(Model& model, const NodeGroup& group) {
  const auto nodes = std::span{model.nodes}.subspan(group.nodes.first, group.nodes.count);
  const auto add_total = [&](const auto& measure_in) {
    MeasureModel total = model.measures[measure_in(nodes.front())];
    total.name.replace(0, nodes.front().prefix.size(), group.name + ".");
    const int index = add_measure(model, std::move(total));
    for (const NodeModel& node : nodes) {
      model.measures[measure_in(node)].total = index;
    }
  };
  for (int i = 0; i < std::ssize(model.designs[nodes.front().design].measures); ++i) {
    add_total([&](const NodeModel& node) { return node.first_measure + i; });
  }
  for (std::size_t i = 0; i < nodes.front().pools.size(); ++i) {
    const int first = nodes.front().pools[i];
    if (first >= std::ssize(model.nodes.front().pools) && model.pools[first].waits != none) {
      add_total([&](const NodeModel& node) { return model.pools[node.pools[i]].waits; });
    }
  }
}

void read_classes(const Tree& by, DesignContext& context) {
  Model& model = context.shared.model;
  const std::string name = read_name(by, context.diagnostics);
  const int variable = context.shared.call_variables.require(
      *make_scalar(name.starts_with("call.") ? name.substr(5) : name, by.place), context.diagnostics);
  if (variable == none) {
    return;
  }
  const Type type = model.call_variables[variable].type;
  if (type.is_number()) {
    context.diagnostics.error(
        by.place, fmt::format("`by` needs a variable with named values, or true and false, and this is {}; "
                              "declare its values under `enums`",
                              describe(type)));
    return;
  }
  model.run.class_variable = variable;
  model.run.classes =
      type.is_boolean() ? std::vector<std::string>{"false", "true"} : type.enumeration()->values;
  context.shared.allowances.gauges.spend(
      model.run.classes.size() * (model.measures.size() + model.outcomes.size()), by.place);
}

}  // namespace

void derive_measures(DesignContext& context) {
  Model& model = context.shared.model;
  add_waits(model);
  for (const NodeGroup& group : model.node_groups) {
    if (group.is_array) {
      add_totals(model, group);
    }
  }

  const Tree* run = context.section("run");
  if (const Tree* by = run != nullptr ? run->find("by") : nullptr) {
    read_classes(*by, context);
  }
  const std::size_t of_all_calls = model.run.classes.empty() ? 0 : model.measures.size();
  for (std::size_t i = 0; i < of_all_calls; ++i) {
    model.measures[i].first_class = static_cast<int>(model.measures.size());
    for (const std::string& value : model.run.classes) {
      add_measure(model, {model.measures[i].name + "[" + value + "]", model.measures[i].type});
    }
  }
}

}  // namespace telsim::detail
