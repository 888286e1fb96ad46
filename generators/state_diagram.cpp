#include <algorithm>

#include <fmt/format.h>

#include <generators/picture.hpp>
#include <telsim/io/nearest.hpp>
#include <telsim/kernel/error.hpp>
#include <telsim/model/lookup.hpp>
#include <telsim/model/state_graph.hpp>

namespace telsim::detail {
namespace {

/// The value that starts at `place`, as it was written, as far as it goes on that line.
std::string text_at(const Model& model, Place place) {
  std::string_view rest = model.files[place.file].line(place.line);
  rest.remove_prefix(std::min<std::size_t>(place.column - 1, rest.size()));
  if (rest.starts_with('"') || rest.starts_with('\'')) {
    return std::string{rest.substr(1, rest.find(rest.front(), 1) - 1)};
  }
  std::size_t end = 0;
  for (int depth = 0; end < rest.size() && !rest.substr(end).starts_with(" #"); ++end) {
    depth += rest[end] == '(' ? 1 : rest[end] == ')' ? -1 : 0;
    if (depth == 0 && (rest[end] == ',' || rest[end] == '}')) {
      break;
    }
  }
  rest = rest.substr(0, end);
  return std::string{rest.substr(0, rest.find_last_not_of(' ') + 1)};
}

class BlockDrawer {
 public:
  BlockDrawer(const Model& model, const Design& design, const Block& block, Picture& picture)
      : model_{model},
        design_{design},
        block_{block},
        picture_{picture},
        frame_{static_cast<int>(picture.frames.size()) - 1} {}

  void draw() {
    const int start = picture_.add({Picture::Shape::start, frame_});
    for (const std::string& state : block_.states) {
      boxes_.push_back(picture_.add({Picture::Shape::state, frame_, state}));
    }
    for (const auto& [state, signals] :
         endings_of(block_.init != none ? design_.routines[block_.init].actions : Actions{}, 0)) {
      picture_.connect(start, boxes_[state], signals.empty() ? "" : "init" + outputs(signals));
    }
    for (const Rule& rule : block_.rules) {
      for (const int row : rule.rows) {
        draw_rule(rule, row);
      }
    }
    for (const auto& [where, inputs] : passive_) {
      picture_.boxes[where.first].details.push_back((where.second == RuleKind::save ? "save " : "ignore ") +
                                                    inputs);
    }
  }

 private:
  int box_of(int row) {
    if (row == block_.any_row() && std::ssize(boxes_) == row) {
      boxes_.push_back(picture_.add({Picture::Shape::any_state, frame_, "any state"}));
    }
    return boxes_[row];
  }

  std::string outputs(const std::vector<int>& signals) const {
    std::string text;
    for (const int signal : signals) {
      text += (text.empty() ? " / " : ", ") + model_.signals[signal].name;
    }
    return text;
  }

  std::string input(const Rule& rule) const {
    const std::string name = input_name(model_, block_, rule.column);
    return rule.when ? fmt::format("{} [{}]", name, text_at(model_, design_.sites[rule.when_site])) : name;
  }

  /// What leaves the state as it is stands inside its box.
  void draw_rule(const Rule& rule, int row) {
    const int box = box_of(row);
    if (rule.kind != RuleKind::transition) {
      std::string& inputs = passive_[{box, rule.kind}];
      inputs += (inputs.empty() ? "" : ", ") + input(rule);
      return;
    }
    for (const auto& [state, signals] : endings_of(rule.actions, rule.next)) {
      const std::string label = input(rule) + outputs(signals);
      if (state == none || state == row) {
        picture_.boxes[box].details.push_back(label);
      } else {
        picture_.connect(box, boxes_[state], label);
      }
    }
  }

  const Model& model_;
  const Design& design_;
  const Block& block_;
  Picture& picture_;
  int frame_;
  std::vector<int> boxes_;  ///< By row.
  std::map<std::pair<int, RuleKind>, std::string> passive_;
};

FoundBlock drawable_block(const Model& model, const std::string& name) {
  const std::optional<FoundBlock> found = find_block(model, name);
  if (!found) {
    throw InputError{
        fmt::format("there is no block '{}'; {}", name, suggest(name, blocks_with_states(model)))};
  }
  if (!found->block.native.empty()) {
    throw InputError{
        fmt::format("{} is native, so its states are not in the spec; name another block", name)};
  }
  return *found;
}

}  // namespace

std::vector<std::string> blocks_with_states(const Model& model) {
  std::vector<std::string> names;
  std::set<int> designs;
  for (const NodeModel& node : model.nodes) {
    if (!designs.insert(node.design).second) {
      continue;
    }
    for (const Block& block : model.designs[node.design].blocks) {
      if (block.native.empty()) {
        names.push_back(node.prefix + block.name);
      }
    }
  }
  return names;
}

std::string draw_state_diagram(const Model& model, const std::vector<std::string>& blocks,
                               DiagramFormat format) {
  const bool is_single = blocks.size() == 1;
  Picture picture{.title = is_single ? model.name + ": " + blocks.front() : model.name, .is_of_states = true};
  for (const std::string& name : blocks) {
    const FoundBlock found = drawable_block(model, name);
    picture.frames.push_back(is_single ? "" : name);
    BlockDrawer{model, found.design, found.block, picture}.draw();
  }
  return write_picture(picture, format);
}

}  // namespace telsim::detail
