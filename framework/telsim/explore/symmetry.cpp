#include <telsim/explore/symmetry.hpp>

#include <algorithm>
#include <set>

#include <telsim/model/effects.hpp>

namespace telsim::detail {
namespace {

/// Whether `sender.index` is only kept in variables of the call's own blocks, and used to send over `port`.
bool is_only_return_address(const Design& design, int port) {
  std::set<std::pair<int, int>> addresses;  // Blocks and their variables.
  bool is_only = true;
  for (std::size_t known = 1; known != addresses.size();) {
    known = addresses.size();
    int block = none;
    const auto is_address = [&](const Expr& expr) {
      return expr.op == Op::sender_index ||
             (expr.op == Op::variable && addresses.contains({block, expr.index}));
    };
    for_each_action(design, [&](const Action& /*action*/, const Effects& effects, int owner) {
      block = owner;
      const Target target =
          effects.outputs.empty() ? Target{} : effects.outputs.back().target.value_or(Target{});
      const bool is_over_port =
          target.kind == Target::Kind::port && target.index == port && !effects.reaches_other_call;
      for (const auto& [expr, use, assignment] : effects.reads) {
        if (is_address(*expr) && assignment != nullptr && assignment->kind == Assignment::Kind::variable &&
            !design.blocks[block].is_shared) {
          addresses.emplace(block, assignment->index);
        } else if (!is_address(*expr) || use != Effects::Use::steers || !is_over_port) {
          is_only = is_only && !expr->contains(is_address);
        }
      }
    });
    for (block = 0; block < std::ssize(design.blocks); ++block) {
      for (const Rule& rule : design.blocks[block].rules) {
        is_only = is_only && !(rule.when && rule.when->contains(is_address)) &&
                  !(rule.cp && rule.cp->contains(is_address));
      }
    }
    for (const Formula& formula : design.formulas) {
      block = formula.block;
      is_only = is_only && !formula.expr.contains(is_address);
    }
  }
  return is_only;
}

/// All that a search can tell of a node, as numbers; nothing if it cannot be interchanged with any.
class Describer {
 public:
  explicit Describer(const Model& model) : model_{model}, pool_users_(model.pools.size()) {
    for (const NodeModel& node : model.nodes) {
      std::ranges::for_each(node.pools, [&](int pool) { ++pool_users_[pool]; });
    }
    for (const FailureModel& failure : model.failures) {
      const bool loses_jobs = model.design_of(failure.node).failures[failure.design].loses_jobs;
      failures_[{failure.subject, failure.index}] |= loses_jobs ? 3 : 1;
    }
  }

  std::optional<std::vector<double>> describe(const NodeModel& node) {
    if (node.ports.size() != 1 || node.ports[0].size() != 1 ||
        std::ranges::any_of(model_.designs[node.design].blocks, &Block::is_shared)) {
      return std::nullopt;
    }
    const Attachment& attachment = node.ports[0][0];
    const LinkModel& link = model_.links[attachment.link];
    const Design& owner = model_.design_of(link.node);
    const int delay = owner.links[link.design].delay;
    const auto [verdict, is_new] =
        is_opaque_.try_emplace({model_.nodes[attachment.far_node].design, attachment.far_port});
    verdict->second = is_new
                          ? is_only_return_address(model_.design_of(attachment.far_node), attachment.far_port)
                          : verdict->second;
    if (!verdict->second || (delay != none && owner.formulas[delay].expr.contains(
                                                  [](const Expr& part) { return part.op == Op::index; }))) {
      return std::nullopt;
    }
    std::vector<double> numbers;
    const auto add = [&](auto... values) { (numbers.push_back(static_cast<double>(values)), ...); };
    add(node.design, attachment.far_node, attachment.far_port, link.node, link.design, link.loss,
        link.bit_rate, link.queue, failures_[{FailureModel::Subject::link, attachment.link}]);
    std::ranges::for_each(node.parameters.numbers, add);
    for (const std::vector<double>& table : node.parameters.tables) {
      add(table.size());
      std::ranges::for_each(table, add);
    }
    for (const int pool : node.pools) {
      add(pool_users_[pool] > 1 ? pool : none, model_.pools[pool].size);
    }
    for (const Range range : node.processors) {
      for (int processor = range.first; processor < range.first + range.count; ++processor) {
        add(failures_[{FailureModel::Subject::processor, processor}]);
      }
    }
    return numbers;
  }

 private:
  const Model& model_;
  std::vector<int> pool_users_;
  std::map<std::pair<FailureModel::Subject, int>, int> failures_;
  std::map<std::pair<int, int>, bool> is_opaque_;  // By design and port.
};

}  // namespace

std::vector<std::vector<int>> interchangeable_nodes(const Model& model) {
  Describer describer{model};
  std::map<std::vector<double>, std::vector<int>> alike;
  for (int node = 1; node < std::ssize(model.nodes); ++node) {
    if (const auto description = describer.describe(model.nodes[node])) {
      alike[*description].push_back(node);
    }
  }
  std::vector<std::vector<int>> sets;
  sets.reserve(alike.size());
  for (auto& [description, nodes] : alike) {
    sets.push_back(std::move(nodes));
  }
  return sets;
}

}  // namespace telsim::detail
