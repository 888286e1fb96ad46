// What is sent against what is handled.
#include <algorithm>
#include <set>

#include <fmt/format.h>

#include <telsim/lint/inspection.hpp>

namespace telsim::detail {
namespace {

/// With `none` for any signal. Saving a signal only puts it off.
std::set<int> signals_handled(const Block& block) {
  std::set<int> signals;
  if (!block.native.empty()) {
    signals.insert(none);
  }
  for (const Rule& rule : block.rules) {
    if (rule.kind != RuleKind::save && rule.column <= block.any_column()) {
      signals.insert(rule.column < block.any_column() ? block.inputs[rule.column] : none);
    }
  }
  return signals;
}

class SignalChecks {
 public:
  explicit SignalChecks(Inspection& inspection) : inspection_{inspection}, model_{inspection.model} {
    for (const Flow& flow : inspection.flow.flows) {
      named_.insert(flow.signal);
      if (reaches_block(flow)) {
        received_.emplace(inspection.flow.groups[flow.to.group].design, flow.to.party, flow.signal);
        arriving_.emplace(inspection.flow.groups[flow.to.group].design, flow.signal);
        // The first design's measures see the signals of every node.
        arriving_.emplace(0, flow.signal);
      }
    }
  }

  void check() {
    check_handled();
    if (inspection_.has_native_code) {
      return;
    }
    for (int design = 0; design < std::ssize(model_.designs); ++design) {
      for (int block = 0; block < std::ssize(model_.designs[design].blocks); ++block) {
        check_sent(design, block);
      }
      check_measures(design);
    }
    for (int signal = 0; signal < std::ssize(model_.signals); ++signal) {
      const Signal& declared = model_.signals[signal];
      inspection_.judge(declared.is_declared && !named_.contains(signal),
                        {"unused", declared.place,
                         fmt::format("the signal {} is neither sent nor handled; remove it", declared.name)});
    }
  }

 private:
  const Design& design_of(Endpoint end) const {
    return model_.designs[inspection_.flow.groups[end.group].design];
  }
  bool reaches_block(const Flow& flow) const { return flow.to.party < design_of(flow.to).source_party(0); }

  /// A spec with ports that is checked alone may get anything through them.
  bool is_open(int block) const {
    const std::vector<Port>& ports = model_.designs.front().ports;
    return model_.nodes.size() == 1 && std::ranges::find(ports, block, &Port::block) != ports.end();
  }

  bool handles(const Block& block, int signal) {
    const auto [known, is_new] = handled_.try_emplace(&block);
    if (is_new) {
      known->second = signals_handled(block);
    }
    return known->second.contains(signal) || known->second.contains(none);
  }

  /// An action with several possible receivers is at fault only if none of them handles its signal.
  void check_handled() {
    std::map<std::tuple<int, int, Place>, std::vector<const Flow*>> by_action;
    for (const Flow& flow : inspection_.flow.flows) {
      const bool has_unknown_target =
          flow.is_reply && (inspection_.has_native_code || is_open(flow.from.party));
      if (reaches_block(flow) && !has_unknown_target) {
        const Endpoint actor =
            flow.kind == Flow::Kind::signal || flow.kind == Flow::Kind::preemption ? flow.from : flow.to;
        by_action[{inspection_.flow.groups[actor.group].design, actor.party, flow.place}].push_back(&flow);
      }
    }
    for (const auto& [action, flows] : by_action) {
      if (std::ranges::none_of(flows, [&](const Flow* flow) {
            return handles(design_of(flow->to).blocks[flow->to.party], flow->signal);
          })) {
        warn_unhandled(*flows.front());
      }
    }
  }

  void warn_unhandled(const Flow& flow) {
    const std::string& block = design_of(flow.to).blocks[flow.to.party].name;
    const std::string& signal = model_.signals[flow.signal].name;
    if (flow.kind == Flow::Kind::timeout) {
      inspection_.warn(
          {"unhandled-timer", flow.place,
           fmt::format(
               "the timer {0} runs, but {1} never handles it; give it a transition, or write `{0}: ignore`",
               signal, block)});
    } else {
      inspection_.warn(
          {"unhandled-signal", flow.place,
           fmt::format(
               "{0} goes to {1}, which never handles it; give it a transition there, or write `{0}: ignore`",
               signal, block)});
    }
  }

  void check_sent(int design_index, int index) {
    const Design& design = model_.designs[design_index];
    const Block& block = design.blocks[index];
    named_.insert(block.inputs.begin(), block.inputs.end());
    std::set<int> judged;
    for (const Timer& timer : block.timers) {
      named_.insert(timer.signal);
      judged.insert(timer.signal);
      inspection_.judge(!received_.contains({design_index, index, timer.signal}),
                        {"unused", timer.place,
                         fmt::format("the timer {0} is never started; add {{start: {0}}}, or remove it",
                                     model_.signals[timer.signal].name)});
    }
    for (const Rule& rule : block.rules) {
      if (rule.kind != RuleKind::transition || rule.column >= block.any_column() ||
          !judged.insert(block.inputs[rule.column]).second) {
        continue;
      }
      const int signal = block.inputs[rule.column];
      const bool may_come =
          received_.contains({design_index, index, signal}) || is_open(index) || is_external(signal);
      inspection_.judge(
          !may_come,
          {"never-sent", design.sites[rule.site],
           fmt::format("{} handles {}, but nothing sends it there; send it, or remove the transition",
                       block.name, model_.signals[signal].name)});
    }
  }

  /// A declaration that says nothing else says that the name is meant, as for a signal that a scenario
  /// injects.
  bool is_external(int index) const {
    const Signal& signal = model_.signals[index];
    return signal.is_declared && signal.fields.empty() && !signal.is_direct && !signal.size &&
           std::ranges::none_of(model_.designs,
                                [&](const Design& design) { return design.signal_buffers.contains(index); });
  }

  bool may_be_met(const MeasurePoint& point, int design) const {
    const int where = point.node.empty() ? design : model_.nodes[point.nodes.first].design;
    return is_external(point.signal) || arriving_.contains({where, point.signal});
  }

  void check_measures(int design) {
    if (model_.nodes.size() == 1 && !model_.designs.front().ports.empty()) {
      return;
    }
    for (const MeasureDesign& measure : model_.designs[design].measures) {
      std::vector<MeasurePoint> points = measure.from;
      points.insert(points.end(), measure.to.begin(), measure.to.end());
      const auto missed =
          std::ranges::find_if(points, [&](const MeasurePoint& point) { return !may_be_met(point, design); });
      if (missed == points.end()) {
        inspection_.judge(false, {"empty-measure", measure.place});
        continue;
      }
      const bool has_choice =
          measure.from.size() > 1 || measure.to.size() + (measure.ends_with_call ? 1 : 0) > 1;
      inspection_.judge(
          true,
          {"empty-measure", measure.place,
           fmt::format("{} never reaches a block{}, so {} {}; name a signal, timeout or RP answer that does",
                       model_.signals[missed->signal].name, missed->node.empty() ? "" : " in " + missed->node,
                       measure.name, has_choice ? "cannot count it" : "measures nothing")});
    }
  }

  Inspection& inspection_;
  const Model& model_;
  std::set<std::tuple<int, int, int>> received_;  ///< Design, block and signal.
  std::set<std::pair<int, int>> arriving_;        ///< Design and signal.
  std::set<int> named_;
  std::map<const Block*, std::set<int>> handled_;
};

}  // namespace

void check_signals(Inspection& inspection) {
  SignalChecks{inspection}.check();
}

}  // namespace telsim::detail
