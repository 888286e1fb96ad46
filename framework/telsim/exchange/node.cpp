#include <telsim/exchange/node.hpp>

#include <algorithm>

namespace telsim::detail {
namespace {

void write_blank_instance(void* memory, const Block& block, const ParameterValues& parameters) {
  double* variables = (new (memory) Instance)->variables();
  for (const Variable& variable : block.variables) {
    *variables++ = variable.initial.is_fixed() ? evaluate_fixed(variable.initial, parameters) : 0;
  }
}

std::vector<Reception> receptions_on(const ProcessorDesign& processor, const Model& model,
                                     const Design& design, std::vector<Reception> receptions) {
  if (processor.kind != ProcessorKind::central) {
    return receptions;
  }
  for (std::size_t signal = 0; signal < receptions.size(); ++signal) {
    receptions[signal].buffer = static_cast<std::uint8_t>(processor.default_buffer);
    receptions[signal].is_direct = model.signals[signal].is_direct;
  }
  for (const Design* declaring : {model.designs.data(), &design}) {
    for (const auto& [signal, name] : declaring->signal_buffers) {
      if (const int buffer = index_named(processor.buffers, name); buffer != none) {
        receptions[signal].buffer = static_cast<std::uint8_t>(buffer);
      }
    }
  }
  return receptions;
}

}  // namespace

std::vector<ColumnMap::Entry> ColumnMap::entries_of(const Block& block) {
  std::vector<Entry> entries(std::bit_ceil(block.inputs.size() * 4 + 1), {none, block.any_column()});
  for (int column = 0; column < block.any_column(); ++column) {
    auto slot = static_cast<std::size_t>(block.inputs[column]);
    while (entries[slot % entries.size()].signal != none) {
      ++slot;
    }
    entries[slot % entries.size()] = {block.inputs[column], column};
  }
  return entries;
}

std::size_t instance_size(const Block& block) {
  // A native block keeps a pointer to its own object in the place of a variable.
  const std::size_t slots = block.variables.size() + block.timers.size() + (block.native.empty() ? 0 : 1);
  return sizeof(Instance) + slots * sizeof(double);
}

Layout::Layout(const Model& model, const Design& design) : measures_at(model.signals.size()) {
  std::vector<Reception> plain(model.signals.size());
  // The first node's measures see the signals of every node.
  for (const Design* measuring : {model.designs.data(), &design}) {
    for (const MeasureDesign& measure : measuring->measures) {
      for (const int signal : {measure.from, measure.to}) {
        if (signal != none) {
          plain[signal].is_measured = true;
        }
      }
    }
  }
  leg_size = sizeof(Leg);
  for (int i = 0; i < std::ssize(design.measures) && !design.measures[i].is_recorded; ++i) {
    const MeasureDesign& measure = design.measures[i];
    measures_at[measure.to].push_back(i);
    if (measure.from != none && measure.from != measure.to) {
      measures_at[measure.from].push_back(i);
    }
    leg_size += sizeof(Nanoseconds);
  }
  receptions.push_back(plain);
  for (const ProcessorDesign& processor : design.processors) {
    receptions.push_back(receptions_on(processor, model, design, plain));
  }
  for (const Block& block : design.blocks) {
    columns.push_back(ColumnMap::entries_of(block));
    offsets.push_back(leg_size);
    leg_size += block.is_shared ? 0 : instance_size(block);
    constexpr std::size_t max_fetched = 16;
    for (std::size_t i = block.is_shared ? 0 : block.timers.size();
         i > 0 && timer_offsets.size() < max_fetched; --i) {
      timer_offsets.push_back(leg_size - i * sizeof(double));
    }
  }
}

Node::Node(const Model& whole, int node, const Layout& shared_layout, DesignCode design_code,
           const Simulation& simulation)
    : index{node},
      model{whole.nodes[node]},
      design{whole.design_of(node)},
      layout{shared_layout},
      code{design_code},
      parameters{model.parameters.numbers.data()},
      units(design.blocks.size()),
      blank_leg(layout.leg_size / sizeof(double)),
      legs{layout.leg_size} {
  for (const std::string& name : design.streams) {
    streams.emplace_back(simulation, model.prefix + name);
  }
  Leg& leg = *new (blank_leg.data()) Leg{nullptr, this};
  for (std::size_t i = 0; i < design.measures.size() && !design.measures[i].is_recorded; ++i) {
    leg.measure_starts()[i] = Leg::not_started;
  }
  for (int i = 0; i < std::ssize(units); ++i) {
    const Block& block = design.blocks[i];
    Unit& unit = units[i];
    unit.node = this;
    unit.receptions = layout.receptions[block.processor + 1].data();
    unit.columns = ColumnMap{layout.columns[i]};
    unit.code = code.blocks[i];
    unit.offset = layout.offsets[i];
    unit.width = block.columns();
    unit.index = i;
    unit.variable_count = block.native.empty() ? static_cast<int>(block.variables.size()) : 1;
    unit.is_in_first_node = node == 0;
    unit.has_continuous = std::ranges::count(block.rules, block.continuous_column(), &Rule::column) != 0;
    unit.watches_queue = unit.has_continuous || std::ranges::any_of(block.rules, &Rule::is_priority);
    unit.is_plain = block.native.empty() && !unit.watches_queue;
    unit.can_save =
        !block.native.empty() || std::ranges::count(block.rules, RuleKind::save, &Rule::kind) != 0;
    unit.block = &block;
    unit.rule_uses.resize(std::max<std::size_t>(block.rules.size(), 1));
    for (std::size_t rule = 0; rule < block.rules.size(); ++rule) {
      unit.rule_uses[rule].site = block.rules[rule].site;
    }
    if (block.is_shared) {
      unit.shared_memory.resize(instance_size(block) / sizeof(double));
      unit.shared = reinterpret_cast<Instance*>(unit.shared_memory.data());
    } else if (block.setup != none) {
      units_with_setup.push_back(&unit);
    }
    write_blank_instance(block.is_shared ? unit.shared : &leg.instance_at(unit.offset), block,
                         model.parameters);
  }
}

}  // namespace telsim::detail
