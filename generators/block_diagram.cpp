#include <algorithm>

#include <fmt/format.h>

#include <generators/picture.hpp>
#include <telsim/model/signal_flow.hpp>

namespace telsim::detail {
namespace {

Picture::Shape shape_of(const Design& design, int party) {
  using enum Picture::Shape;
  if (party < design.source_party(0)) {
    return design.blocks[party].processor == none && !design.processors.empty() ? surroundings : block;
  }
  return party < design.processor_party(0) ? source
         : party < design.pool_party(0)    ? processor
         : party < design.port_party(0)    ? pool
                                           : port;
}

Picture::Lines details_of(const Design& design, int party) {
  Picture::Lines details;
  if (party >= design.source_party(0)) {
    return details;
  }
  const Block& block = design.blocks[party];
  if (block.is_shared) {
    details.emplace_back("shared");
  }
  if (block.count) {
    const Expr& count = *block.count;
    details.push_back((count.op == Op::constant    ? format_value(count.value, number_type) + " "
                       : count.op == Op::parameter ? design.parameters[count.index].name + " "
                                                   : "") +
                      "individuals");
  }
  if (!block.native.empty()) {
    details.push_back("native " + block.native);
  }
  const bool has_one_central =
      std::ranges::count(design.processors, ProcessorKind::central, &ProcessorDesign::kind) == 1;
  if (block.processor != none &&
      !(has_one_central && design.processors[block.processor].kind == ProcessorKind::central)) {
    details.push_back("on " + design.processors[block.processor].name);
  }
  return details;
}

/// In the order in which a call would spread from its source, which makes the arrows point the natural way.
std::vector<Flow> from_sources_out(const Model& model, const SignalFlow& flow) {
  std::map<Endpoint, std::vector<Flow>> by_sender;
  std::vector<Endpoint> senders;
  for (const Flow& each : flow.flows) {
    by_sender[each.from].push_back(each);
    if (shape_of(model.designs[flow.groups[each.from.group].design], each.from.party) ==
        Picture::Shape::source) {
      senders.push_back(each.from);
    }
  }
  std::vector<Flow> ordered;
  for (std::size_t next = 0; !by_sender.empty(); ++next) {
    if (next == senders.size()) {
      senders.push_back(by_sender.begin()->first);
    }
    if (const auto sender = by_sender.extract(senders[next])) {
      for (const Flow& each : sender.mapped()) {
        ordered.push_back(each);
        // A processor only answers, so it must not come before the blocks that give it jobs.
        if (each.kind != Flow::Kind::rp_job) {
          senders.push_back(each.to);
        }
      }
    }
  }
  std::stable_partition(ordered.begin(), ordered.end(), [](const Flow& each) { return !each.is_reply; });
  return ordered;
}

}  // namespace

std::string draw_block_diagram(const Model& model, DiagramFormat format) {
  const SignalFlow flow = find_signal_flow(model);
  Picture picture{.title = model.name};
  std::map<Endpoint, int> boxes;
  const auto box_of = [&](Endpoint end) {
    if (!boxes.contains(end)) {
      const Design& design = model.designs[flow.groups[end.group].design];
      boxes[end] = picture.add({shape_of(design, end.party), end.group, design.party_name(end.party),
                                details_of(design, end.party)});
    }
    return boxes[end];
  };
  for (const Flow& each : from_sources_out(model, flow)) {
    if (each.kind != Flow::Kind::timeout) {
      const int from = box_of(each.from);
      picture.join(from, box_of(each.to), model.signals[each.signal].name, each.kind != Flow::Kind::signal);
    }
  }
  for (int index = 0; index < std::ssize(flow.groups); ++index) {
    const FlowNode& group = flow.groups[index];
    picture.frames.push_back(group.is_array ? fmt::format("{} ({} nodes)", group.name, group.nodes.count)
                                            : group.name);
    for (int block = 0; block < std::ssize(model.designs[group.design].blocks); ++block) {
      box_of({index, block});
    }
  }
  for (Picture::Arrow& arrow : picture.arrows) {
    std::stable_partition(arrow.labels.begin(), arrow.labels.end(),
                          [](const std::string& label) { return !label.starts_with('('); });
  }
  return write_picture(picture, format);
}

}  // namespace telsim::detail
