#include <telsim/model/lookup.hpp>

#include <telsim/io/nearest.hpp>

namespace telsim::detail {

std::vector<std::string> block_names(const Model& model) {
  std::vector<std::string> names;
  for (const NodeModel& node : model.nodes) {
    for (const Block& block : model.designs[node.design].blocks) {
      names.push_back(node.prefix + block.name);
    }
  }
  return names;
}

std::vector<std::string> party_names(const Model& model) {
  std::vector<std::string> names = block_names(model);
  for (const auto& more : {names_of(model.processors), names_of(model.sources), names_of(model.pools)}) {
    names.insert(names.end(), more.begin(), more.end());
  }
  return names;
}

std::optional<FoundBlock> find_block(const Model& model, std::string_view name) {
  for (const NodeModel& node : model.nodes) {
    const Design& design = model.designs[node.design];
    const int index =
        name.starts_with(node.prefix) ? index_named(design.blocks, name.substr(node.prefix.size())) : none;
    if (index != none) {
      return FoundBlock{design, design.blocks[index]};
    }
  }
  return std::nullopt;
}

int find_source(const Model& model, const std::string& name) {
  if (model.sources.empty()) {
    throw InputError{"there is no source to send a call from; add one under `traffic`"};
  }
  const int source = name.empty() ? 0 : index_named(model.sources, name);
  if (source == none) {
    throw InputError{"there is no source '" + name + "'; " + suggest(name, names_of(model.sources))};
  }
  return source;
}

}  // namespace telsim::detail
