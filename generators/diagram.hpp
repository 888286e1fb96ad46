// Pictures of a spec, in the languages of Graphviz and Mermaid.
#pragma once

#include <telsim/model/model.hpp>

namespace telsim::detail {

enum class DiagramFormat : std::uint8_t { graphviz, mermaid };

/// Who sends what to whom. An array of nodes is drawn once.
std::string draw_block_diagram(const Model& model, DiagramFormat format);

/// The blocks that have states to draw. In a network, each is named after the first node that has it.
std::vector<std::string> blocks_with_states(const Model& model);

/// The states and transitions of these blocks. Throws InputError for a name that is no such block's.
std::string draw_state_diagram(const Model& model, const std::vector<std::string>& blocks,
                               DiagramFormat format);

}  // namespace telsim::detail
