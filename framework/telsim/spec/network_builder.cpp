// Nodes, and the links between them.
#include <telsim/spec/network_builder.hpp>

#include <charconv>

#include <fmt/format.h>

#include <telsim/model/effects.hpp>
#include <telsim/model/lookup.hpp>
#include <telsim/spec/limits.hpp>
#include <telsim/spec/parameters.hpp>
#include <telsim/spec/scope.hpp>
#include <telsim/spec/values.hpp>

namespace telsim::detail {
namespace {

class NetworkBuilder {
 public:
  explicit NetworkBuilder(std::deque<DesignContext>& designs)
      : designs_{designs},
        root_{designs.front()},
        context_{root_.shared},
        model_{context_.model},
        diagnostics_{context_.diagnostics},
        allowances_{context_.allowances} {}

  void build(const std::vector<NodeEntry>& entries) {
    for (const Design& design : model_.designs) {
      // A run keeps, for each processor, what becomes of each signal there.
      allowances_.node_values.spend((design.processors.size() + 1) * model_.signals.size(), {design.file});
    }
    reserve(model_.designs.front(), 1, {});
    add_node("", 0, {}, {}, 0);
    for (const NodeEntry& entry : entries) {
      add_nodes(entry);
    }
    fill_shared_values(designs_);
    note_uses_of_equipment();
    for (MeasureDesign& measure : model_.designs.front().measures) {
      for (std::vector<MeasurePoint>* points : {&measure.from, &measure.to}) {
        std::ranges::for_each(*points, [&](MeasurePoint& point) { locate(point); });
      }
    }
    for (int node = 0; node < std::ssize(model_.nodes); ++node) {
      for (int link = 0; link < std::ssize(model_.design_of(node).links); ++link) {
        add_links(node, link);
      }
    }
  }

 private:
  void note_uses_of_equipment() {
    std::vector<std::vector<Effects>> uses(model_.designs.size());
    for (std::size_t design = 0; design < uses.size(); ++design) {
      for_each_action(model_.designs[design],
                      [&](const Action& /*action*/, const Effects& effects, int /*block*/) {
                        if (std::max(effects.resizes_pool, effects.resizes_processor) != none ||
                            effects.makes(Effects::Output::Kind::preemption)) {
                          uses[design].push_back(effects);
                        }
                      });
    }
    for (const NodeModel& node : model_.nodes) {
      const bool has_native_code = model_.designs[node.design].has_native_code();
      for (const int pool : node.pools) {
        model_.pools[pool].has_native_users |= has_native_code;
      }
      for (const Effects& effects : uses[node.design]) {
        for (const int pool : effects.seizes) {
          model_.pools[node.pools[pool]].is_preempted = true;
        }
        if (effects.resizes_pool != none) {
          model_.pools[node.pools[effects.resizes_pool]].is_resized = true;
        }
        const Range resized =
            effects.resizes_processor != none ? node.processors[effects.resizes_processor] : Range{};
        for (int i = resized.first; i < resized.end(); ++i) {
          model_.processors[i].is_resized = true;
        }
      }
    }
  }

  /// `N` is any node of that array, and `N[3]` one of them.
  void locate(MeasurePoint& point) {
    if (point.node.empty()) {
      return;
    }
    const std::string name{node_names_.find(point.node) != none ? point.node : without_index(point.node)};
    const int group = node_names_.require(*make_scalar(name, point.place), diagnostics_);
    point.nodes = group != none ? model_.node_groups[group].nodes : Range{};
    if (group != none && name != point.node) {
      int element = none;
      std::from_chars(&point.node[name.size() + 1], &point.node.back(), element);
      if (!model_.node_groups[group].is_array || element < 0 || element >= point.nodes.count) {
        diagnostics_.error(point.place, fmt::format("there is no node {}; write {}", point.node, name));
      }
      point.nodes = {point.nodes.first + element, 1};
    }
  }

  /// `given` holds the parameters that the network sets, which are worked out with the first node's own.
  void add_node(std::string prefix, int design, const std::map<int, Parameter>& given, std::vector<int> pools,
                int element) {
    const auto index = static_cast<int>(model_.nodes.size());
    NodeModel& node = model_.nodes.emplace_back(
        NodeModel{.prefix = std::move(prefix), .design = design, .pools = std::move(pools)});
    const std::vector<Parameter>& parameters = model_.designs[design].parameters;
    for (int i = 0; i < std::ssize(parameters); ++i) {
      const auto set = given.find(i);
      const FixedValues values{set != given.end() ? model_.nodes.front() : node, diagnostics_,
                               static_cast<double>(element)};
      const Parameter& parameter = set != given.end() ? set->second : parameters[i];
      std::vector<double> numbers = parameter.data;
      for (std::size_t k = numbers.size(); k < parameter.values.size(); ++k) {
        numbers.push_back(values.any(parameter.values[k]));
      }
      node.parameters.numbers.push_back(numbers.front());
      node.parameters.tables.push_back(parameters[i].is_table ? std::move(numbers) : std::vector<double>{});
    }
    furnish_node(context_, index);
  }

  void add_nodes(const NodeEntry& entry) {
    const Tree& tree = *entry.entry->value;
    const DesignContext& design = designs_[entry.design];
    Scope scope{root_};
    const std::optional<Expr> count = scope.read_optional(tree.find("count"), number_type);
    scope.has_index = true;
    std::map<int, Parameter> parameters;
    for (const Tree::Entry& given : named_entries(tree.find("params"), "rate: 5/s", diagnostics_)) {
      if (const int index = design.parameters.require(*given.key, diagnostics_); index != none) {
        parameters[index] = read_parameter_value(*given.value, &design.design.parameters[index], scope);
      }
    }
    std::vector<int> pools(design.design.pools.size(), none);
    for (const Tree::Entry& bound : named_entries(tree.find("pools"), "trunks: AB", diagnostics_)) {
      const int own = design.pools.require(*bound.key, diagnostics_);
      const int shared = root_.pools.require(*bound.value, diagnostics_);
      if (own != none && shared != none) {
        pools[own] = model_.nodes.front().pools[shared];
        if (design.design.pools[own].count.has_value() != model_.pools[pools[own]].is_array) {
          diagnostics_.error(bound.key->place,
                             "only one of these two pools is an array; give both a `count`, or neither");
        }
      }
    }
    const std::string& name = entry.entry->key->text;
    const auto size =
        static_cast<int>(FixedValues{model_.nodes.front(), diagnostics_}.whole(count, 1, limits::nodes, 1));
    const Place place = entry.entry->key->place;
    allowances_.nodes.spend(size, place);
    reserve(design.design, size, place);
    for (const auto& [index, parameter] : parameters) {
      allowances_.node_values.spend(size * (parameter.values.size() + parameter.data.size() - 1), place);
    }
    node_names_.add(name);
    model_.node_groups.push_back({name, {static_cast<int>(model_.nodes.size()), size}, count.has_value()});
    for (int element = 0; element < size; ++element) {
      add_node(count ? fmt::format("{}[{}].", name, element) : name + ".", entry.design, parameters, pools,
               element);
    }
  }

  /// What can be told of so many nodes before any is made.
  void reserve(const Design& design, std::size_t nodes, Place place) {
    std::size_t values = model_.call_variables.size() + design.streams.size() + design.ports.size();
    for (const Parameter& parameter : design.parameters) {
      values += parameter.values.size() + parameter.data.size();
    }
    for (const Block& block : design.blocks) {
      values += block.rules.size() + block.variables.size() + block.timers.size() + block.periodic.size();
    }
    for (const SourceDesign& source : design.sources) {
      values += source.times.size() + source.profile.rates.size();
    }
    allowances_.node_values.spend(nodes * values, place);
    allowances_.parts.spend(nodes * (design.blocks.size() + design.pools.size() + design.sources.size()),
                            place);
    allowances_.gauges.spend(nodes * design.measures.size(), place);
  }

  const NodeGroup* group_of(const LinkEndDesign& end) {
    if (end.node.empty()) {
      return &itself_;
    }
    const int group = node_names_.require(*make_scalar(end.node, end.place), diagnostics_);
    return group != none ? &model_.node_groups[group] : nullptr;
  }

  /// An array of nodes without an index makes an array of links, one for each.
  std::optional<int> implied_count(const LinkDesign& link) {
    for (const auto& connection : link.connections) {
      for (const LinkEndDesign& end : connection) {
        if (const NodeGroup* group = group_of(end); group != nullptr && group->is_array && !end.element) {
          return group->nodes.count;
        }
      }
    }
    return std::nullopt;
  }

  int node_at(const LinkEndDesign& end, int element, int count) {
    const NodeGroup* group = group_of(end);
    if (group == nullptr) {
      return none;
    }
    if (end.element) {
      const FixedValues values{model_.nodes.front(), diagnostics_, static_cast<double>(element)};
      return group->nodes.first + static_cast<int>(values.whole(*end.element, 0, group->nodes.count - 1));
    }
    if (group->is_array && group->nodes.count != count) {
      diagnostics_.error(end.place,
                         fmt::format("{0} has {1} nodes, and there are {2} of this link; say which one each "
                                     "joins, as in {0}[mod(index, {1})]",
                                     end.node, group->nodes.count, count));
      return none;
    }
    return group->nodes.first + (group->is_array ? element : 0);
  }

  void connect(const LinkDesign& link, int element, int count) {
    std::optional<std::array<int, 2>> joined;
    for (const auto& connection : link.connections) {
      const std::array nodes{node_at(connection[0], element, count), node_at(connection[1], element, count)};
      if (nodes[0] == none || nodes[1] == none) {
        continue;
      }
      joined = joined.value_or(nodes);
      const bool is_reversed = nodes != *joined;
      if (is_reversed && std::array{nodes[1], nodes[0]} != *joined) {
        diagnostics_.error(connection[0].place,
                           "a link joins two nodes, and this pair has a third; give it a link of its own");
      }
      std::array<int, 2> ports{};
      for (int side = 0; side < 2; ++side) {
        ports[side] = designs_[model_.nodes[nodes[side]].design].ports.require(
            *make_scalar(connection[side].port, connection[side].place), diagnostics_);
      }
      if (ports[0] != none && ports[1] != none) {
        attach(nodes, ports, is_reversed);
      }
    }
  }

  void attach(std::array<int, 2> nodes, std::array<int, 2> ports, bool is_reversed) {
    const int link = static_cast<int>(model_.links.size()) - 1;
    std::vector<Attachment>& first = model_.nodes[nodes[0]].ports[ports[0]];
    std::vector<Attachment>& second = model_.nodes[nodes[1]].ports[ports[1]];
    const auto in_first = static_cast<int>(first.size());
    const int in_second = static_cast<int>(second.size()) + (&first == &second ? 1 : 0);
    first.push_back({link, is_reversed ? 1 : 0, nodes[1], ports[1], in_second});
    second.push_back({link, is_reversed ? 0 : 1, nodes[0], ports[0], in_first});
  }

  void add_links(int node, int index) {
    const LinkDesign& declared = model_.design_of(node).links[index];
    if (node != 0 && !declared.connections.empty()) {
      diagnostics_.error(declared.place,
                         "a node's own links are buses; move this one to the spec that has `nodes`");
      model_.nodes[node].links.emplace_back();
      return;
    }
    const std::optional<int> implied = implied_count(declared);
    const auto count = static_cast<int>(FixedValues{model_.nodes[node], diagnostics_}.whole(
        declared.count, 1, limits::links, implied.value_or(1)));
    allowances_.links.spend(count, declared.place);
    allowances_.node_values.spend(2 * declared.connections.size() * count, declared.place);
    model_.nodes[node].links.push_back({static_cast<int>(model_.links.size()), count});
    for (int element = 0; element < count; ++element) {
      const FixedValues values{model_.nodes[node], diagnostics_, static_cast<double>(element)};
      const std::string suffix = implied || declared.count ? fmt::format("[{}]", element) : "";
      model_.links.push_back({.name = model_.nodes[node].prefix + declared.name + suffix,
                              .node = node,
                              .design = index,
                              .element = element,
                              .bit_rate = values.within(declared.bit_rate, 1, 1e15, 0),
                              .size = values.within(declared.size, 0, 1e8, 0),
                              .queue = values.whole(declared.queue, 0, 1e15, no_limit),
                              .loss = values.within(declared.loss, 0, 1, 0),
                              .is_ordered = declared.is_ordered});
      connect(declared, element, count);
    }
  }

  std::deque<DesignContext>& designs_;
  DesignContext& root_;
  ModelContext& context_;
  Model& model_;
  Diagnostics& diagnostics_;
  Allowances& allowances_;
  Symbols node_names_{"node"};
  const NodeGroup itself_{.nodes = {0, 1}};
};

}  // namespace

void build_network(std::deque<DesignContext>& designs, const std::vector<NodeEntry>& entries) {
  NetworkBuilder{designs}.build(entries);
  build_failures(designs);
}

}  // namespace telsim::detail
