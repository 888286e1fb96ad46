// Finding the parts of a model by the names that users give them, which start with their node.
#pragma once

#include <telsim/model/model.hpp>

namespace telsim::detail {

/// In the order of the nodes.
std::vector<std::string> block_names(const Model& model);
/// Whatever can send a signal: blocks, processors, sources and pools.
std::vector<std::string> party_names(const Model& model);

struct FoundBlock {
  const Design& design;
  const Block& block;
};

std::optional<FoundBlock> find_block(const Model& model, std::string_view name);

/// The first if `name` is empty. Throws InputError if there is no such source.
int find_source(const Model& model, const std::string& name);

}  // namespace telsim::detail
