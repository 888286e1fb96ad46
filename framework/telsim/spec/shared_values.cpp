// What several nodes may declare, and all of them share: signals' values, and calls' initial values.
#include <telsim/spec/network_builder.hpp>

#include <fmt/format.h>

#include <telsim/spec/values.hpp>

namespace telsim::detail {
namespace {

class SharedValues {
 public:
  explicit SharedValues(std::deque<DesignContext>& designs)
      : designs_{designs},
        context_{designs.front().shared},
        model_{context_.model},
        nodes_of_(designs.size()),
        defaults_(model_.call_variables.size()) {
    for (int node = 0; node < std::ssize(model_.nodes); ++node) {
      nodes_of_[model_.nodes[node].design].push_back(node);
    }
  }

  void fill_signals() {
    std::map<std::pair<int, int>, Declaration> firsts;
    for (const ModelContext::SignalValue& given : context_.signal_values) {
      Declaration& first = firsts[{given.signal, given.part}];
      context_.allowances.node_values.spend(nodes_of_[given.design].size(), given.value.place);
      note(first, given.value, given.design);
    }
    for (const auto& [key, first] : firsts) {
      const auto [index, part] = key;
      Signal& signal = model_.signals[index];
      const FixedValues values = values_of(first.node);
      if (part == ModelContext::SignalValue::size) {
        signal.size = values.within(*first.value, 0, 1e8);
      } else if (part == ModelContext::SignalValue::direct) {
        signal.is_direct = values.any(*first.value) != 0;
      } else {
        signal.fields[part].initial = values.any(*first.value);
      }
      refuse_rival(first, signal.name + " is one signal in all nodes");
    }
  }

  void fill_calls() {
    for (const DesignContext& design : designs_) {
      for (const DesignContext::CallInitial& initial : design.call_initials) {
        note(defaults_[initial.variable], initial.value, design.index, initial.routine);
      }
    }
    for (DesignContext& design : designs_) {
      fill_calls_of(design);
    }
  }

 private:
  /// The first of a value's declarations, and one that differs from it.
  struct Declaration {
    const Expr* value = nullptr;
    int node = 0;
    int routine = none;
    const Expr* rival = nullptr;
    int rival_node = 0;
  };

  FixedValues values_of(int node) const { return {model_.nodes[node], context_.diagnostics}; }

  std::string name_of(int node) const {
    const std::string& prefix = model_.nodes[node].prefix;
    return node == 0 ? "the network's spec" : "node " + prefix.substr(0, prefix.size() - 1);
  }

  bool is_same(const Expr& a, int a_node, const Expr& b, int b_node) const {
    if (a.is_fixed() && b.is_fixed() && a.op != Op::whole_table) {
      // A faulty value is NaN, and has had its error.
      return !std::islessgreater(values_of(a_node).any(a), values_of(b_node).any(b));
    }
    if (a.op != b.op || a.distribution != b.distribution) {
      return false;
    }
    const bool has_same_subject = a.op == Op::table || a.op == Op::whole_table
                                      ? model_.nodes[a_node].parameters.tables[a.index] ==
                                            model_.nodes[b_node].parameters.tables[b.index]
                                      : a.reads(Reads::chance) || a.index == b.index;
    return has_same_subject && std::ranges::equal(a.operands, b.operands, [&](const Expr& x, const Expr& y) {
             return is_same(x, a_node, y, b_node);
           });
  }

  /// The network's own spec comes first, and overrules its nodes.
  void note(Declaration& first, const Expr& value, int design, int routine = none) const {
    if (first.value == nullptr) {
      first = {&value, nodes_of_[design].front(), routine};
    }
    for (const int node : nodes_of_[design]) {
      if (first.node != 0 && first.rival == nullptr && !is_same(*first.value, first.node, value, node)) {
        first.rival = &value;
        first.rival_node = node;
      }
    }
  }

  void refuse_rival(const Declaration& first, const std::string& why) {
    if (first.rival != nullptr) {
      context_.diagnostics.error(
          first.rival->place,
          fmt::format("this is not the same in {} as in {}, and {}; make them agree, or declare it in the "
                      "network's spec",
                      name_of(first.rival_node), name_of(first.node), why));
    }
  }

  void fill_calls_of(DesignContext& design) {
    const std::vector<int>& nodes = nodes_of_[design.index];
    const bool starts_calls = design.spawns || !design.design.sources.empty();
    std::vector<bool> is_own(defaults_.size());
    std::vector<bool> is_unset(defaults_.size());
    for (const DesignContext::CallInitial& initial : design.call_initials) {
      is_own[initial.variable] = true;
      is_unset[initial.variable] = initial.routine != none;
    }
    const auto add_setup = [&](int variable, const Expr& value, CallSetup setup) {
      const auto reads_unset = [&](const Expr& part) {
        return part.op == Op::call_variable && is_unset[part.index];
      };
      if (starts_calls && value.contains(reads_unset)) {
        context_.diagnostics.error(
            value.place, fmt::format("in a call that starts in {}, this reads a variable that has no value "
                                     "yet; declare both there, this one last",
                                     name_of(nodes.front())));
      }
      is_unset[variable] = false;
      design.design.call_setups.push_back(setup);
    };

    std::vector<double> initials(defaults_.size());
    for (int variable = 0; variable < std::ssize(defaults_); ++variable) {
      const Declaration& first = defaults_[variable];
      if (is_own[variable]) {
        continue;
      }
      if (starts_calls) {
        refuse_rival(first,
                     fmt::format("{}, which starts calls, does not declare it", name_of(nodes.front())));
      }
      if (first.routine != none) {
        add_setup(variable, *first.value, {first.routine, first.node});
      } else {
        initials[variable] = values_of(first.node).any(*first.value);
      }
    }
    for (const int node : nodes) {
      model_.nodes[node].call_initials = initials;
    }
    for (const DesignContext::CallInitial& initial : design.call_initials) {
      if (initial.routine != none) {
        add_setup(initial.variable, initial.value, {initial.routine});
        continue;
      }
      for (const int node : nodes) {
        model_.nodes[node].call_initials[initial.variable] = values_of(node).any(initial.value);
      }
    }
  }

  std::deque<DesignContext>& designs_;
  ModelContext& context_;
  Model& model_;
  std::vector<std::vector<int>> nodes_of_;  ///< By design.
  std::vector<Declaration> defaults_;       ///< By call variable: for nodes that do not declare it.
};

}  // namespace

void fill_shared_values(std::deque<DesignContext>& designs) {
  SharedValues values{designs};
  values.fill_signals();
  values.fill_calls();
}

}  // namespace telsim::detail
