#include <telsim/spec/scope.hpp>

#include <fmt/format.h>

#include <telsim/io/nearest.hpp>

namespace telsim::detail {
namespace {

constexpr int longest_forward_chain = 10;

int read_parameter(DesignContext& context, const std::string& name) {
  DesignContext::UnreadParameter& unread = context.unread_parameters.at(name);
  const Tree::Entry& entry = *unread.entry;
  unread.is_being_read = true;
  ++context.parameter_depth;
  Scope scope{context};
  std::optional<Parameter> declared;
  if (entry.value->replaced) {
    declared = read_parameter_value(*entry.value->replaced, nullptr, scope);
  }
  Parameter parameter = read_parameter_value(*entry.value, declared ? &*declared : nullptr, scope);
  --context.parameter_depth;
  parameter.name = name;
  parameter.place = entry.key->place;
  context.unread_parameters.erase(parameter.name);
  context.design.parameters.push_back(std::move(parameter));
  return context.parameters.add(context.design.parameters.back().name);
}

}  // namespace

bool is_reserved(std::string_view word) {
  return word == "now" || word == "sender" || word == "true" || word == "false" || word == "not";
}

Parameter read_parameter_value(const Tree& tree, const Parameter* like, Scope& scope) {
  Parameter parameter{.is_table = like != nullptr ? like->is_table : tree.is_list()};
  std::optional<Type> type;
  if (like != nullptr && !is_faulty(like->values.front())) {
    type = like->type;
  }
  for (const Tree* item : parameter.is_table ? items_of(&tree) : std::vector{&tree}) {
    const Expr& value = parameter.values.emplace_back(scope.read(*item, type));
    type = is_faulty(value) || is_plain_zero(value) ? type : value.type;
  }
  if (parameter.values.empty()) {
    scope.context.diagnostics.error(tree.place, "a table needs at least one value, as in [0, 1, 1]");
    parameter.values.push_back(faulty_expression(tree.place));
  }
  parameter.type = type.value_or(number_type);
  return parameter;
}

void read_parameters(DesignContext& context) {
  for (const Tree::Entry& entry : context.entries("params")) {
    const std::string name = context.shared.declare(*entry.key);
    if (is_reserved(name)) {
      context.diagnostics.error(entry.key->place,
                                fmt::format("`{}` has a meaning of its own; choose another name", name));
    }
    context.unread_parameters[name] = {&entry};
  }
  for (const Tree::Entry& entry : context.entries("params")) {
    if (context.unread_parameters.contains(entry.key->text)) {
      read_parameter(context, entry.key->text);
    }
  }
}

std::optional<Expr> Scope::read_optional(const Tree* tree, Type wanted) {
  return tree != nullptr ? std::optional{read(*tree, wanted)} : std::nullopt;
}

int Scope::read_formula(const Tree* tree, std::optional<Type> wanted) {
  if (tree == nullptr) {
    return none;
  }
  Formula formula{name, block, context.add_site(tree->place), read(*tree, wanted)};
  context.design.formulas.push_back(std::move(formula));
  return static_cast<int>(context.design.formulas.size()) - 1;
}

const Tree* Scope::argument(std::string_view word) const {
  if (block == none || is_in_argument_) {
    return nullptr;
  }
  const Arguments& arguments = context.block_contexts[block].arguments;
  const auto found = arguments.find(word);
  return found != arguments.end() ? found->second.get() : nullptr;
}

const Tree& Scope::substitute(const Tree& tree) const {
  const Tree* given = tree.is_scalar() ? argument(tree.text) : nullptr;
  return given != nullptr ? *given : tree;
}

/// Null for a value that has no name, or that is a word of its own.
const Symbols* Scope::owners_of(const Builtin& builtin) const {
  const Subject subject = builtin.subject;
  return subject == Subject::pool        ? &context.pools
         : subject == Subject::processor ? &context.processors
         : subject == Subject::port      ? &context.ports
                                         : nullptr;
}

std::optional<Scope::Meaning> Scope::builtin_named(std::string_view word) const {
  const std::size_t dot = word.rfind('.');
  const Tree* given = argument(word.substr(0, dot));
  const std::string_view owner = given != nullptr ? given->text : word.substr(0, dot);
  for (const Builtin& builtin : builtins) {
    const Symbols* owners = owners_of(builtin);
    const bool matches = owners == nullptr
                             ? word == builtin.name && (builtin.op != Op::index || has_index)
                             : dot != std::string_view::npos && word.substr(dot + 1) == builtin.name &&
                                   owners->find(owner) != none;
    if (matches && !builtin.name.empty()) {
      const Kind needs = builtin.reads == Reads::parameters ? Kind::fixed
                         : builtin.reads == Reads::signal   ? Kind::transition
                                                            : Kind::setup;
      return Meaning{builtin.op, owners != nullptr ? owners->find(owner) : 0, needs, builtin.type};
    }
  }
  return std::nullopt;
}

/// For all but parameters and arguments.
std::optional<Scope::Meaning> Scope::meaning_of(std::string_view word) const {
  const Model& model = context.shared.model;
  if (const int variable = block != none ? context.block_contexts[block].variables.find(word) : none;
      variable != none) {
    return Meaning{Op::variable, variable, Kind::continuous,
                   context.design.blocks[block].variables[variable].initial.type};
  }
  if (word.starts_with("call.")) {
    if (const int variable = context.shared.call_variables.find(word.substr(5)); variable != none) {
      return Meaning{Op::call_variable, variable, Kind::call, model.call_variables[variable].type};
    }
  }
  if (word.starts_with("signal.") && signal != none) {
    if (const int field = index_named(model.signals[signal].fields, word.substr(7)); field != none) {
      return Meaning{Op::field, field, Kind::transition, model.signals[signal].fields[field].type};
    }
  }
  return builtin_named(word);
}

bool Scope::is_known(std::string_view word) {
  return argument(word) != nullptr || context.parameters.find(word) != none ||
         context.unread_parameters.contains(word) || meaning_of(word);
}

void Scope::require(Kind needs, std::string_view what) const {
  if ((needs & ~kind) == 0) {
    return;
  }
  if (kind == Kind::continuous) {
    throw Misuse{
        fmt::format("a continuous signal is looked at only when its own block has run, so it cannot "
                    "depend on {}; use the block's variables and the parameters",
                    what)};
  }
  if (kind == Kind::fixed) {
    throw Misuse{fmt::format(
        "this value is fixed before the run, so it cannot use {}; use numbers and parameters", what)};
  }
  throw Misuse{fmt::format("{} cannot be used here, where there is no {}; use it in a transition", what,
                           needs == Kind::call         ? "call"
                           : needs == Kind::continuous ? "instance"
                                                       : "signal")};
}

Expr Scope::resolve_parameter(std::string_view word, std::optional<Expr> element) {
  int index = context.parameters.find(word);
  if (index == none) {
    if (context.unread_parameters.find(word)->second.is_being_read) {
      throw Misuse{
          fmt::format("the parameter '{}' depends on itself; give one in the circle a plain value", word)};
    }
    if (context.parameter_depth > longest_forward_chain) {
      throw Misuse{fmt::format("parameters refer forward more than {} deep; write '{}' before this one",
                               longest_forward_chain, word)};
    }
    index = read_parameter(context, std::string{word});
  }
  Parameter& parameter = context.design.parameters[index];
  parameter.is_used = true;
  if (is_faulty(parameter.values.front())) {
    return faulty_expression();
  }
  if (parameter.is_table != element.has_value()) {
    throw Misuse{parameter.is_table ? fmt::format("'{0}' is a table; write {0}(i) for its element i", word)
                                    : fmt::format("'{}' is no table; a product needs its `*`", word)};
  }
  Expr expr{.op = parameter.is_table ? Op::table : Op::parameter, .type = parameter.type, .index = index};
  if (element) {
    expr.operands.push_back(std::move(*element));
  }
  return expr;
}

/// An argument is read anew at each use, so `patience: exponential(10s)` draws each time.
Expr Scope::resolve_argument(const Tree& given, std::optional<Expr> element) const {
  Scope outer = *this;
  outer.is_in_argument_ = true;
  if (!element) {
    return given.is_empty() ? faulty_expression() : outer.read(given, std::nullopt);
  }
  if (!outer.is_known(given.text)) {
    throw Misuse{"this argument must name a table; declare one under the spec's `params`, and give its name"};
  }
  return outer.resolve(given.text, std::move(element));
}

Expr Scope::resolve(std::string_view word, std::optional<Expr> element) {
  if (const Tree* given = argument(word)) {
    return resolve_argument(*given, std::move(element));
  }
  // A type cannot know its user's parameters, so its variables hide them; but not from its arguments.
  const bool is_hidden =
      block != none && !is_in_argument_ && context.block_contexts[block].variables.find(word) != none;
  if (!is_hidden && (context.parameters.find(word) != none || context.unread_parameters.contains(word))) {
    return resolve_parameter(word, std::move(element));
  }
  const Meaning meaning = meaning_of(word).value();
  require(meaning.needs, fmt::format("`{}`", word));
  if (meaning.op == Op::variable &&
      is_faulty(context.design.blocks[block].variables[meaning.index].initial)) {
    return faulty_expression();
  }
  const Builtin::Index index = builtin_of(meaning.op)->index;
  const bool is_array = index == Builtin::Index::if_array &&
                        context.entries("processors")[meaning.index].value->find("count") != nullptr;
  if (is_array != element.has_value() && index != Builtin::Index::optional) {
    throw Misuse{is_array ? fmt::format("this is an array of processors; write {}(i)", word)
                          : fmt::format("{} takes no index", word)};
  }
  Expr expr{.op = meaning.op, .type = meaning.type, .index = meaning.index};
  if (element) {
    expr.operands.push_back(std::move(*element));
  }
  return expr;
}

std::string Scope::explain_unknown(std::string_view word) {
  if (word.starts_with("signal.") && signal == none) {
    return fmt::format("`{}` needs a transition for one named signal; move it into one", word);
  }
  if (block != none && context.block_contexts[block].arguments.contains(word)) {
    return fmt::format(
        "'{}' is a parameter of the type, which its arguments and defaults cannot use; use one of the spec's "
        "`params`",
        word);
  }
  for (const char* owner : {"call.", "signal."}) {
    if (is_known(owner + std::string{word})) {
      return fmt::format("there is no '{1}'; did you mean '{0}{1}'?", owner, word);
    }
  }
  std::vector<std::string> known = keys_of(context.section("params"));
  const auto add = [&](const std::vector<std::string>& names, const std::string& before,
                       const std::string& after = {}) {
    for (const std::string& stem : names) {
      known.push_back(before + stem + after);
    }
  };
  if (block != none) {
    add(context.block_contexts[block].variables.names(), "");
    for (const auto& given : context.block_contexts[block].arguments) {
      known.push_back(given.first);
    }
  }
  if (signal != none) {
    add(names_of(context.shared.model.signals[signal].fields), "signal.");
  }
  add(context.shared.call_variables.names(), "call.");
  for (const Builtin& builtin : builtins) {
    if (const Symbols* owners = owners_of(builtin)) {
      add(owners->names(), "", "." + std::string{builtin.name});
    }
  }
  const char* home = word.starts_with("call.") ? "call" : word.starts_with("signal.") ? "signals" : "params";
  const std::string nearest = nearest_name(word, known);
  return fmt::format("there is no '{}'; {}", word,
                     nearest.empty() ? fmt::format("declare it under `{}`", home)
                                     : fmt::format("did you mean '{}'?", nearest));
}

/// In the order in which Design numbers its parties.
std::array<const Symbols*, 5> Scope::party_symbols() const {
  return {&context.blocks, &context.sources, &context.processors, &context.pools, &context.ports};
}

std::vector<int> Scope::parties_named(std::string_view word) const {
  if (const Tree* given = argument(word)) {
    word = given->text;
  }
  std::vector<int> parties;
  int first = 0;
  for (const Symbols* symbols : party_symbols()) {
    if (const int index = symbols->find(word); index != none) {
      parties.push_back(first + index);
    }
    first += symbols->size();
  }
  return word == "self" && block != none ? std::vector{block} : parties;
}

int Scope::party(std::string_view word) {
  require(Kind::transition, "`sender`");
  const std::vector<int> parties = parties_named(word);
  if (parties.size() > 1) {
    throw Misuse{fmt::format("more than one sender is called '{}'; rename one of them", word)};
  }
  if (parties.empty()) {
    std::vector<std::string> known;
    for (const Symbols* symbols : party_symbols()) {
      known.insert(known.end(), symbols->names().begin(), symbols->names().end());
    }
    throw Misuse{fmt::format("there is no block, source, processor, pool or port '{}'; {}", word,
                             suggest(word, known))};
  }
  return parties.front();
}

int Scope::add_stream() {
  require(Kind::setup, "a random draw");
  return context.add_stream(name);
}

}  // namespace telsim::detail
