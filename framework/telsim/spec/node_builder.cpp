// What one node owns, with its fixed values worked out.
#include <telsim/spec/network_builder.hpp>

#include <fmt/format.h>

#include <telsim/records/load_profile.hpp>
#include <telsim/spec/limits.hpp>
#include <telsim/spec/values.hpp>

namespace telsim::detail {
namespace {

constexpr double highest_rate = 1e9;

void add_processors(ModelContext& context, int index, const FixedValues& values) {
  Model& model = context.model;
  NodeModel& node = model.nodes[index];
  const Design& design = model.design_of(index);
  for (int i = 0; i < std::ssize(design.processors); ++i) {
    const ProcessorDesign& declared = design.processors[i];
    ProcessorModel processor{.node = index, .design = i};
    processor.servers = values.whole(declared.servers, 1, limits::servers,
                                     declared.kind == ProcessorKind::central ? 1 : no_limit);
    processor.instruction_time = values.within(declared.instruction_time, 0, longest_time, 0);
    processor.scan = declared.scan ? values.time(*declared.scan) : 0;
    for (const BufferDesign& buffer : declared.buffers) {
      processor.buffers.push_back({static_cast<int>(values.whole(buffer.level, -1e6, 1e6, 1)),
                                   values.whole(buffer.capacity, 0, 1e15, no_limit)});
    }
    processor.buffers.resize(std::max<std::size_t>(processor.buffers.size(), 1));
    const auto count = static_cast<int>(values.whole(declared.count, 1, limits::processor_array, 1));
    context.allowances.parts.spend(count, declared.place);
    context.allowances.gauges.spend(count * declared.buffers.size(), declared.place);
    context.allowances.node_values.spend(declared.servers ? count * processor.servers : 0, declared.place);
    node.processors.push_back({static_cast<int>(model.processors.size()), count});
    for (; processor.element < count; ++processor.element) {
      processor.name =
          node.prefix + declared.name + (declared.count ? fmt::format("[{}]", processor.element) : "");
      model.processors.push_back(processor);
    }
  }
}

/// Empty, with an error, if the file is at fault.
const LoadProfile& counted_profile(const SourceDesign& design, Nanoseconds interval, ModelContext& context) {
  const auto [entry, is_new] =
      context.profiles.try_emplace({design.file, design.profile.column, design.date_order, interval});
  if (is_new) {
    try {
      entry->second = read_load_profile(design.file, design.profile.column, interval, design.date_order);
    } catch (const InputError& error) {
      context.diagnostics.error(design.place, error.what());
    }
  }
  return entry->second;
}

void fill_profile(SourceModel& source, const SourceDesign& design, const FixedValues& values,
                  ModelContext& context) {
  const ProfileDesign& profile = design.profile;
  source.interval = profile.interval ? values.time(*profile.interval, 1e3) : 0;
  for (const Expr& rate : profile.rates) {
    source.rates.push_back(values.within(rate, 0, highest_rate));
  }
  if (!design.file.empty()) {
    const LoadProfile& counted = counted_profile(design, source.interval, context);
    context.allowances.node_values.spend(counted.counts.size(), design.place);
    source.interval = counted.interval;
    for (const double count : counted.counts) {
      source.rates.push_back(count * nanoseconds_per_second / static_cast<double>(counted.interval));
    }
  }
  const double scale = values.within(profile.scale, 0, 1e9, 1);
  for (double& rate : source.rates) {
    rate *= scale;
  }
}

void add_sources(ModelContext& context, int index, const FixedValues& values) {
  Model& model = context.model;
  const Design& design = model.design_of(index);
  for (int i = 0; i < std::ssize(design.sources); ++i) {
    const SourceDesign& declared = design.sources[i];
    SourceModel source{.name = model.nodes[index].prefix + declared.name, .node = index, .design = i};
    source.population = values.whole(declared.population, 0, limits::population, 0);
    context.allowances.population.spend(source.population, declared.place);
    source.limit = values.whole(declared.limit, 0, 1e15, no_limit);
    source.start = declared.start ? values.time(*declared.start) : 0;
    source.stop = declared.stop ? values.time(*declared.stop) : no_limit;
    for (const Expr& time : declared.times) {
      source.times.push_back(values.time(time));
    }
    if (declared.rate) {
      source.rates = {values.within(*declared.rate, 0, highest_rate)};
    } else if (declared.kind == SourceDesign::Kind::profile) {
      fill_profile(source, declared, values, context);
    }
    model.sources.push_back(std::move(source));
  }
}

}  // namespace

void furnish_node(ModelContext& context, int index) {
  Model& model = context.model;
  NodeModel& node = model.nodes[index];
  const Design& design = model.design_of(index);
  const FixedValues values{node, context.diagnostics};
  add_processors(context, index, values);
  node.pools.resize(design.pools.size(), none);
  for (std::size_t i = 0; i < design.pools.size(); ++i) {
    if (node.pools[i] == none) {
      node.pools[i] = static_cast<int>(model.pools.size());
      model.pools.push_back({node.prefix + design.pools[i].name, values.whole(design.pools[i].size, 0)});
    }
  }
  node.ports.resize(design.ports.size());
  add_sources(context, index, values);
  node.first_measure = static_cast<int>(model.measures.size());
  for (const MeasureDesign& measure : design.measures) {
    model.measures.push_back({node.prefix + measure.name, measure.type});
  }
  // The runtime works these out again, and must not fail then.
  for (const Block& block : design.blocks) {
    for (const Timer& timer : block.periodic) {
      values.check_period(design, timer.duration);
    }
    for (const Variable& variable : block.variables) {
      if (variable.initial.is_fixed()) {
        values.any(variable.initial);
      }
    }
  }
}

}  // namespace telsim::detail
