// Blocks are read in three rounds: their outlines, what each declares, and the transitions, which may refer
// to any.
#include <telsim/spec/sections.hpp>

#include <algorithm>
#include <utility>

#include <fmt/format.h>

#include <telsim/io/text.hpp>
#include <telsim/spec/action_reader.hpp>
#include <telsim/spec/limits.hpp>
#include <telsim/spec/literal.hpp>
#include <telsim/spec/typing.hpp>

namespace telsim::detail {
namespace {

/// What all rounds have at hand.
class BlockPart {
 public:
  BlockPart(DesignContext& context, int index)
      : context_{context},
        diagnostics_{context.diagnostics},
        index_{index},
        block_{context.design.blocks[index]},
        own_{context.block_contexts[index]} {}

 protected:
  Scope scope_for(Scope::Kind kind, const std::string& part) {
    return Scope{context_, kind, block_.name + "." + part, index_};
  }

  /// The names in a key such as `dialling, ringing`.
  std::vector<TreePtr> split(const Tree& key) {
    const Scope scope{context_, Scope::Kind::fixed, {}, index_};
    std::vector<TreePtr> names;
    for (std::size_t start = 0; start <= key.text.size();) {
      const std::size_t end = std::min(key.text.find(',', start), key.text.size());
      const std::size_t first = std::min(key.text.find_first_not_of(' ', start), end);
      std::string name = key.text.substr(first, end - first);
      name.erase(name.find_last_not_of(' ') + 1);
      const Place place{key.place.file, key.place.line, key.place.column + static_cast<int>(first)};
      if (name == "*") {
        diagnostics_.error(place, "write `any` for every state or every signal");
      }
      names.push_back(make_scalar(scope.substitute(*make_scalar(name, place)).text, place));
      start = end + 1;
    }
    return names;
  }

  DesignContext& context_;
  Diagnostics& diagnostics_;
  int index_;
  Block& block_;
  BlockContext& own_;
};

class DeclarationReader : public BlockPart {
 public:
  using BlockPart::BlockPart;

  void outline(const Tree::Entry& entry) {
    block_.name = entry.key->text;
    block_.place = entry.key->place;
    own_.body = entry.value->find("type") != nullptr ? instantiate(*entry.value) : entry.value;
    block_.count =
        scope_for(Scope::Kind::fixed, "count").read_optional(own_.body->find("count"), number_type);
  }

  void read(const Tree::Entry& entry) {
    block_.site = context_.add_site(block_.place);
    const Mapping keys{*own_.body,
                       "a block",
                       {"states", "processor", "scope", "vars", "timers", "periodic", "init", "native",
                        "type", "with", "count"},
                       diagnostics_};
    block_.is_shared =
        keys["scope"] != nullptr && read_word(*keys["scope"], "scope", {"call", "shared"}, diagnostics_) == 1;
    if (const Tree* native = keys["native"]) {
      declare_native(*native, keys);
    } else {
      keys.forbid("with", "gives the arguments of a `type`, or the settings of a `native` block; remove it");
      // Only where all expressions are the type's can a name not mean the parameter to one who wrote it.
      const auto is_own = [&](const char* key) { return entry.value->find(key) != nullptr; };
      read_variables(keys["vars"], std::ranges::none_of(
                                       std::array{"states", "vars", "timers", "periodic", "init"}, is_own));
      declare_states(keys.required("states", "{idle: {SIGNAL: {cp: 10}}}"));
    }
    if (!block_.is_shared) {
      keys.forbid(
          "init",
          "needs `scope: shared`; a block with an instance for each call starts with its first signal");
      keys.forbid("periodic", "needs `scope: shared`, since periodic work belongs to no call");
    }
    read_processor(keys["processor"]);
    read_timers(keys["timers"], false);
    read_timers(keys["periodic"], true);
  }

 private:
  /// The block's own keys on top of its type's, which is one of `types` or another block.
  TreePtr instantiate(const Tree& use) {
    const Tree& name = *use.find("type");
    const auto found = context_.types.find(name.text);
    const Tree* type = found != context_.types.end() ? found->second : nullptr;
    auto body = std::make_shared<Tree>(Tree{.kind = Tree::Kind::map, .place = use.place});
    if (type == nullptr || type->find("type") != nullptr) {
      if (type == nullptr) {
        diagnostics_.unknown(name.place, "block type", name.text, keys_of(context_.section("types")));
      } else {
        diagnostics_.error(name.place, fmt::format("{} is itself made from the type {}; name that type",
                                                   name.text, type->find("type")->text));
      }
      body->entries.push_back({make_scalar("states", use.place), std::make_shared<Tree>()});
      return body;
    }
    context_.shared.allowances.values.spend(values_in(*type), name.place);
    read_arguments(use, type->find("params"));
    for (const Tree* from : {&use, type}) {
      for (const Tree::Entry& entry : named_entries(from, "states: ...", diagnostics_)) {
        const std::string& key = entry.key->text;
        const bool is_spent = from == type ? key == "params" : key == "type" || key == "with";
        if (!is_spent && body->find(key) == nullptr) {
          body->entries.push_back(entry);
        }
      }
    }
    return body;
  }

  void read_arguments(const Tree& use, const Tree* parameters) {
    for (const Tree::Entry& entry : named_entries(parameters, "peer: LI", diagnostics_)) {
      own_.arguments[context_.shared.declare(*entry.key)] = entry.value;
    }
    for (const Tree::Entry& entry : named_entries(use.find("with"), "peer: LI", diagnostics_)) {
      if (own_.arguments.contains(entry.key->text)) {
        own_.arguments[entry.key->text] = entry.value;
      } else {
        diagnostics_.unknown(entry.key->place, "parameter of this type named", entry.key->text,
                             keys_of(parameters));
      }
    }
    for (const auto& [name, value] : own_.arguments) {
      if (value->is_empty()) {
        diagnostics_.error(use.find("type")->place,
                           fmt::format("this type needs `{0}`; add `with: {{{0}: ...}}`", name));
      }
    }
  }

  void declare_native(const Tree& name, const Mapping& keys) {
    block_.native = read_name(name, diagnostics_);
    if (block_.native == "process") {
      keys.forbid("count", "does not go with `native: process`; let the processes keep the individuals");
    }
    block_.states = {"at rest", "active"};
    block_.state_places = {block_.place, block_.place};
    for (const char* key : {"states", "vars", "init"}) {
      keys.forbid(key, "does not go with `native`: the C++ has its own");
    }
    for (const Tree::Entry& entry : named_entries(keys["with"], "peer: LI", diagnostics_)) {
      Scope scope = scope_for(Scope::Kind::call, "with." + entry.key->text);
      const Tree& value = scope.substitute(*entry.value);
      const bool is_word = !value.text.empty() && !is_digit(value.text.front()) &&
                           std::ranges::all_of(value.text, is_name_character);
      const bool is_name =
          is_word || scope.is_party(value.text) || context_.shared.signals.find(value.text) != none;
      const bool is_value = !is_name || is_reserved(value.text) || scope.is_known(value.text);
      block_.settings.push_back(
          {entry.key->text, value.text,
           is_value && value.text != "sender" ? scope.read_formula(&value, std::nullopt) : none});
    }
  }

  void read_processor(const Tree* given) {
    const std::vector<ProcessorDesign>& processors = context_.design.processors;
    if (given == nullptr) {
      block_.processor = context_.central_processors.empty() ? none : context_.central_processors.front();
      if (context_.central_processors.size() > 1) {
        diagnostics_.error(
            block_.place,
            fmt::format("there are several central processors; name this block's, as in `processor: {}`",
                        processors[block_.processor].name));
      }
      return;
    }
    const Tree& name = scope_for(Scope::Kind::fixed, "").substitute(*given);
    if (lower_case(name.text) != "none") {
      block_.processor = context_.processors.require(name, diagnostics_);
    }
    if (block_.processor == none) {
      return;
    }
    const ProcessorDesign& processor = processors[block_.processor];
    if (processor.count || processor.scan || processor.bus != none) {
      diagnostics_.error(name.place, fmt::format("{} has `count`, `scan` or `bus`, which are for `rp` jobs; "
                                                 "give the block a processor without them",
                                                 name.text));
    }
  }

  void read_variables(const Tree* tree, bool may_hide) {
    action::Assign setup;
    for (const Tree::Entry& entry : named_entries(tree, "digits: 0", diagnostics_)) {
      const std::string name = context_.shared.declare(*entry.key);
      Scope scope = scope_for(Scope::Kind::block_and_call, "vars." + name);
      const bool hides_parameter =
          may_hide && context_.parameters.find(name) != none && !own_.arguments.contains(name);
      if ((scope.is_declared(name) && !hides_parameter) || is_reserved(name)) {
        diagnostics_.error(
            entry.key->place,
            fmt::format("'{}' is a parameter or has a meaning of its own; choose another name", name));
      }
      block_.variables.push_back({name, entry.key->place, scope.read(*entry.value, std::nullopt)});
      const int index = own_.variables.add(name);
      if (!block_.variables.back().initial.is_fixed()) {
        const int site = context_.add_site(entry.value->place);
        setup.assignments.push_back(
            {Assignment::Kind::variable, index, site, block_.variables.back().initial});
      }
    }
    if (!setup.assignments.empty()) {
      block_.setup =
          context_.add_routine(block_.name + ".vars", index_, block_.site, {{std::move(setup), block_.site}});
    }
  }

  void read_timers(const Tree* tree, bool is_periodic) {
    for (const Tree::Entry& entry : named_entries(tree, "guard: 10s", diagnostics_)) {
      Scope scope = scope_for(is_periodic ? Scope::Kind::setup : Scope::Kind::block_and_call,
                              "timers." + entry.key->text);
      const Tree& name = scope.substitute(*entry.key);
      const Tree* duration = entry.value->is_empty() && !is_periodic ? nullptr : entry.value.get();
      const Timer timer{context_.shared.signal(name), entry.key->place,
                        scope.read_formula(duration, duration_type)};
      if (is_periodic) {
        block_.periodic.push_back(timer);
      } else if (own_.timers.add(name.text) == std::ssize(block_.timers) &&
                 block_.timers.size() < limits::timers) {
        block_.timers.push_back(timer);
      } else {
        diagnostics_.error(
            name.place,
            fmt::format("a block's timers need different names, and are at most {}", limits::timers));
        diagnostics_.throw_errors();
      }
    }
  }

  void declare_states(const Tree* tree) {
    for (const Tree::Entry& state : named_entries(tree, "idle: {SIGNAL: {cp: 10}}", diagnostics_)) {
      for (const TreePtr& name : split(*state.key)) {
        read_name(*name, diagnostics_);
        if (name->text != "any" && own_.states.add(name->text) == std::ssize(block_.states)) {
          block_.states.push_back(name->text);
          block_.state_places.push_back(name->place);
        }
      }
      for (const Tree::Entry& input : named_entries(state.value.get(), "SIGNAL: {cp: 10}", diagnostics_)) {
        std::ranges::for_each(split(*input.key), [&](const TreePtr& name) { declare_input(*name); });
      }
    }
    if (block_.states.empty()) {
      block_.states = {"any"};
      block_.state_places = {block_.place};
    }
  }

  void declare_input(const Tree& name) {
    if (name.text == "any" || name.text == "continuous") {
      return;
    }
    const int signal = context_.shared.signal(name);
    if (own_.columns.emplace(signal, block_.any_column()).second) {
      block_.inputs.push_back(signal);
      context_.blocks_naming[signal].push_back(index_);
    }
  }
};

class TransitionReader : public BlockPart {
 public:
  using BlockPart::BlockPart;

  void read() {
    const std::size_t cells = (block_.states.size() + 1) * block_.columns();
    if (block_.states.size() > limits::states) {
      diagnostics_.error(block_.place,
                         fmt::format("a block has at most {} states; split this one", limits::states));
      return;
    }
    context_.shared.allowances.table_cells.spend(cells, block_.place);
    block_.table.assign(cells, none);
    if (!block_.native.empty()) {
      return;
    }
    if (const Tree* init = own_.body->find("init")) {
      Scope scope = scope_for(Scope::Kind::block_and_call, "init");
      const int site = context_.add_site(init->place);
      block_.init = context_.add_routine(scope.name, index_, site, ActionReader{scope}.read_list(init));
    }
    for (const Tree::Entry& state : named_entries(own_.body->find("states"), "", diagnostics_)) {
      std::vector<int> rows;
      for (const TreePtr& name : split(*state.key)) {
        rows.push_back(name->text == "any" ? block_.any_row() : own_.states.find(name->text));
      }
      for (const Tree::Entry& input : state.value->entries) {
        const std::vector<TreePtr> names = split(*input.key);
        if (names.size() > 1) {
          context_.shared.allowances.values.spend((names.size() - 1) * values_in(*input.value),
                                                  input.key->place);
        }
        for (const TreePtr& name : names) {
          read_input(state.key->text, rows, *name, *input.value);
        }
      }
    }
  }

 private:
  void read_input(const std::string& state_key, const std::vector<int>& rows, const Tree& name,
                  const Tree& value) {
    const bool is_continuous = name.text == "continuous";
    const int signal = is_continuous || name.text == "any" ? none : context_.shared.signal(name);
    const int column = is_continuous    ? block_.continuous_column()
                       : signal == none ? block_.any_column()
                                        : own_.columns.at(signal);
    Scope scope = scope_for(is_continuous ? Scope::Kind::block_and_call : Scope::Kind::transition,
                            state_key + "." + name.text);
    scope.signal = signal;

    const auto first = static_cast<int>(block_.rules.size());
    const std::vector<const Tree*> items =
        value.is_list() && !value.items.empty() ? items_of(&value) : std::vector{&value};
    // Each alternative lists its states again.
    context_.shared.allowances.table_cells.spend((items.size() - 1) * rows.size(), name.place);
    for (const Tree* item : items) {
      if (std::ssize(block_.rules) > first) {
        block_.rules.back().otherwise = static_cast<int>(block_.rules.size());
      }
      const int site = context_.add_site(value.is_list() ? item->place : name.place);
      Rule rule = read_rule(*item, scope, is_continuous);
      rule.site = site;
      rule.rows = rows;
      rule.column = column;
      if (rule.is_priority && signal == none) {
        diagnostics_.error(item->place, "a priority input needs a named signal; remove `priority`");
      }
      block_.rules.push_back(std::move(rule));
      block_.rules[first].is_priority = block_.rules[first].is_priority || block_.rules.back().is_priority;
    }
    for (const int row : rows) {
      if (const int earlier = std::exchange(block_.table[row * block_.columns() + column], first);
          earlier != none) {
        diagnostics_.duplicate(name.place, name.text, context_.design.sites[block_.rules[earlier].site]);
      }
    }
  }

  Expr read_cost(const Tree& tree, Scope& scope) {
    Expr cost = scope.read(tree, std::nullopt);
    if (cost.type != number_type && cost.type != duration_type) {
      diagnostics_.error(
          tree.place,
          fmt::format("a cost is a number of instructions or a duration, but this is {}; check its units",
                      describe(cost.type)));
    }
    const ProcessorDesign* processor =
        block_.processor != none ? &context_.design.processors[block_.processor] : nullptr;
    if (processor != nullptr && processor->kind == ProcessorKind::central && !processor->instruction_time &&
        cost.type == number_type && !is_plain_zero(cost) && !is_faulty(cost)) {
      diagnostics_.error(
          tree.place,
          fmt::format("this cost counts instructions, so {} needs `instruction_time`; add that, or "
                      "give the cost as a time, as in `cp: 250us`",
                      processor->name));
    }
    return cost;
  }

  Rule read_rule(const Tree& tree, Scope& scope, bool is_continuous) {
    Rule rule;
    if (tree.is_scalar() && !is_continuous) {
      const std::string word = lower_case(tree.text);
      if (word != "save" && word != "ignore") {
        diagnostics_.error(
            tree.place,
            fmt::format("a transition such as {{cp: 10, next: {}}} belongs here, or `save` or `ignore`",
                        tree.text));
      }
      rule.kind = word == "save" ? RuleKind::save : RuleKind::ignore;
      return rule;
    }
    for (const std::string& verb : ActionReader::verb_names()) {
      if (const Tree::Entry* action = tree.entry(verb); action != nullptr && verb != "next") {
        diagnostics_.error(
            action->key->place,
            fmt::format("`{0}` is an action, and those go under `do`: do: [{{{0}: ...}}]", verb));
      }
    }
    const Mapping keys{tree, "a transition", {"cp", "when", "do", "next", "priority"}, diagnostics_};
    if (const Tree* when = is_continuous ? keys.required("when", "count > 0") : keys["when"]) {
      Scope condition = scope;
      condition.kind = is_continuous ? Scope::Kind::continuous : scope.kind;
      rule.when = condition.read(*when, boolean_type);
      rule.when_site = context_.add_site(when->place);
    }
    rule.cp = keys["cp"] != nullptr ? std::optional{read_cost(*keys["cp"], scope)} : std::nullopt;
    rule.cp_site = context_.add_site(rule.cp ? rule.cp->place : tree.place);
    ActionReader actions{scope};
    rule.actions = actions.read_list(keys["do"]);
    rule.next = keys["next"] != nullptr ? actions.read_state(*keys["next"]) : none;
    rule.is_priority = read_flag(keys["priority"], diagnostics_);
    return rule;
  }
};

}  // namespace

void outline_blocks(DesignContext& context) {
  const auto& entries = context.entries("blocks");
  for (const char* section : {"types", "blocks"}) {
    for (const Tree::Entry& entry : context.entries(section)) {
      context.types.emplace(entry.key->text, entry.value.get());
    }
  }
  context.design.blocks.resize(entries.size());
  context.block_contexts.resize(entries.size());
  for (int i = 0; i < std::ssize(entries); ++i) {
    DeclarationReader{context, i}.outline(entries[i]);
  }
}

void read_blocks(DesignContext& context) {
  const auto& entries = context.entries("blocks");
  for (int i = 0; i < std::ssize(entries); ++i) {
    DeclarationReader{context, i}.read(entries[i]);
  }
  for (int i = 0; i < std::ssize(entries); ++i) {
    TransitionReader{context, i}.read();
  }
}

}  // namespace telsim::detail
