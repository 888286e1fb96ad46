#include <telsim/spec/sections.hpp>

#include <algorithm>

#include <fmt/format.h>

#include <telsim/spec/limits.hpp>
#include <telsim/spec/scope.hpp>

namespace telsim::detail {
namespace {

void read_fields(const Tree* tree, int signal, DesignContext& context) {
  std::vector<Field> fields;
  std::vector<Expr> defaults;
  for (const Tree::Entry& entry : named_entries(tree, "digit: 0", context.diagnostics)) {
    defaults.push_back(Scope{context}.read(*entry.value, std::nullopt));
    fields.push_back({context.shared.declare(*entry.key), defaults.back().type});
  }
  if (fields.size() > limits::fields) {
    context.diagnostics.error(
        tree->place, fmt::format("a signal has at most {} fields; keep the rest in `call`", limits::fields));
  }
  Signal& declared = context.shared.model.signals[signal];
  if (declared.fields.empty()) {
    declared.fields = fields;
  }
  const auto is_same = [](const Field& a, const Field& b) { return a.name == b.name && a.type == b.type; };
  if (!fields.empty() && !std::ranges::equal(fields, declared.fields, is_same)) {
    context.diagnostics.error(
        tree->place, fmt::format("{} has other fields at {}; all nodes must agree, so include "
                                 "one declaration in each",
                                 declared.name, file_and_line(context.shared.model.files, declared.place)));
    return;
  }
  for (int i = 0; i < std::ssize(fields); ++i) {
    context.shared.signal_values.push_back({context.index, signal, i, defaults[i]});
  }
}

void read_signals(DesignContext& context) {
  for (const Tree::Entry& entry : context.entries("signals")) {
    const int signal = context.shared.signal(*entry.key);
    const Mapping keys{*entry.value, "a signal", {"fields", "buffer", "direct", "size"}, context.diagnostics};
    read_fields(keys["fields"], signal, context);
    context.shared.model.signals[signal].is_declared = true;
    if (const Tree* direct = keys["direct"]) {
      const double flag = read_flag(direct, context.diagnostics) ? 1 : 0;
      context.shared.signal_values.push_back({context.index,
                                              signal,
                                              ModelContext::SignalValue::direct,
                                              {.type = boolean_type, .place = direct->place, .value = flag}});
    }
    if (const Tree* size = keys["size"]) {
      context.shared.signal_values.push_back(
          {context.index, signal, ModelContext::SignalValue::size, Scope{context}.read(*size, number_type)});
    }
    if (const Tree* buffer = keys["buffer"]) {
      context.design.signal_buffers[signal] = read_name(*buffer, context.diagnostics);
    }
  }
}

void read_call_variables(DesignContext& context) {
  Model& model = context.shared.model;
  for (const Tree::Entry& entry : context.entries("call")) {
    const std::string name = context.shared.declare(*entry.key);
    const int known = context.shared.call_variables.find(name);
    Scope scope{context, Scope::Kind::call, "call." + name};
    scope.is_before_call = true;
    Expr initial = scope.read(*entry.value,
                              known != none ? std::optional{model.call_variables[known].type} : std::nullopt);
    const int index = context.shared.call_variables.add(name);
    if (known == none) {
      model.call_variables.push_back({name, entry.key->place, initial.type});
    }
    int routine = none;
    if (!initial.is_fixed()) {
      const int site = context.add_site(entry.value->place);
      const action::Assign setup{{{Assignment::Kind::call_variable, index, site, initial}}};
      routine = context.add_routine("call." + name, none, site, {{setup, site}});
    }
    context.call_initials.push_back({index, std::move(initial), routine});
  }
}

}  // namespace

void declare_names(DesignContext& context) {
  const std::array<std::pair<const char*, Symbols*>, 6> sections{{{"processors", &context.processors},
                                                                  {"pools", &context.pools},
                                                                  {"ports", &context.ports},
                                                                  {"links", &context.links},
                                                                  {"blocks", &context.blocks},
                                                                  {"traffic", &context.sources}}};
  for (const auto& [section, symbols] : sections) {
    for (const Tree::Entry& entry : context.entries(section)) {
      const std::string name = context.shared.declare(*entry.key);
      symbols->add(name);
      const bool is_target = symbols == &context.blocks || symbols == &context.ports;
      if (is_target ? name == "self" || name == "sender" : symbols == &context.processors && name == "none") {
        context.diagnostics.error(entry.key->place,
                                  fmt::format("`{}` has a meaning of its own; choose another name", name));
      } else if (symbols == &context.blocks && context.ports.find(name) != none) {
        context.diagnostics.duplicate(entry.key->place, name,
                                      context.section("ports")->entry(name)->key->place);
      }
    }
  }
}

void read_enums(DesignContext& context) {
  std::deque<Enumeration>& enums = context.shared.model.enums;
  for (const Tree::Entry& entry : context.entries("enums")) {
    Enumeration declared{context.shared.declare(*entry.key)};
    const std::vector<const Tree*> items = items_of(entry.value.get());
    const int known = index_named(enums, declared.name);
    context.shared.allowances.named_values.spend(known == none ? items.size() : 0, entry.key->place);
    for (const Tree* item : items) {
      const std::string value = context.shared.declare(*item);
      if (is_reserved(value) || value.find_first_not_of("0123456789.-") == std::string::npos) {
        context.diagnostics.error(item->place,
                                  fmt::format("`{}` has a meaning of its own; choose another name", value));
      } else if (std::ranges::count(declared.values, value) != 0) {
        context.diagnostics.error(
            item->place, fmt::format("{} has the value '{}' twice; remove one", declared.name, value));
      }
      declared.values.push_back(value);
    }
    if (items.empty()) {
      context.diagnostics.error(entry.key->place, "an enum needs its values, as in `class: [voice, data]`");
    } else if (known == none) {
      enums.push_back(std::move(declared));
    } else if (enums[known].values != declared.values) {
      context.diagnostics.error(entry.key->place,
                                fmt::format("{} has other values in another node; all nodes must agree, so "
                                            "include one declaration in each",
                                            declared.name));
    }
  }
}

void read_shared_declarations(DesignContext& context) {
  read_signals(context);
  read_call_variables(context);
  for (const Tree* outcome : items_of(context.section("outcomes"))) {
    context.shared.outcome(*outcome);
  }
}

}  // namespace telsim::detail
