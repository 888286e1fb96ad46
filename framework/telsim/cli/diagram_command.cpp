#include <telsim/cli/commands.hpp>

#include <generators/diagram.hpp>
#include <telsim/cli/destination.hpp>

namespace telsim::detail {
namespace {

int diagram(const Invocation& invocation) {
  const Spec spec = invocation.load();
  const Model& model = spec.model();
  const bool is_mermaid = Destination::format(invocation, {"graphviz", "dot", "mermaid"},
                                              "let Graphviz draw its output, with `| dot -Tsvg > FILE`") == 2;
  const DiagramFormat format = is_mermaid ? DiagramFormat::mermaid : DiagramFormat::graphviz;
  std::vector<std::string> blocks = invocation.values("--block");
  if (blocks.empty() && invocation.has("--states")) {
    blocks = blocks_with_states(model);
    if (blocks.empty()) {
      throw InputError{"every block is native, so there are no states to draw; leave out --states"};
    }
  }
  Destination destination{invocation};
  destination.stream() << (blocks.empty() ? draw_block_diagram(model, format)
                                          : draw_state_diagram(model, blocks, format));
  destination.commit();
  return status_done;
}

}  // namespace

Command diagram_command() {
  return {"diagram",
          "Draw who sends what to whom, or the states of blocks",
          {set_option(),
           {"--block", "NAME", "Draw this block's states", true},
           {"--states", "", "Draw the states of every block"},
           {"--format", "FORMAT", "graphviz (also called dot) or mermaid"},
           Destination::option()},
          {"SPEC | dot -Tsvg > blocks.svg", "SPEC --block AJ --format mermaid"},
          diagram};
}

}  // namespace telsim::detail
