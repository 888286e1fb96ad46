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

std::optional<Scope::Meaning> Scope::member_of(std::string_view owner, std::string_view member) const {
  if (const Tree* given = argument(owner)) {
    owner = given->text;
  }
  struct Member {
    std::string_view name;
    const Symbols& owners;
    Op op;
  };
  const std::array<Member, 8> members{{{"free", context.pools, Op::pool_free},
                                       {"busy", context.pools, Op::pool_busy},
                                       {"queue", context.processors, Op::processor_queue},
                                       {"busy_time", context.processors, Op::processor_busy_time},
                                       {"up", context.ports, Op::port_up},
                                       {"count", context.ports, Op::port_count},
                                       {"up", context.processors, Op::processor_up},
                                       {"count", context.processors, Op::processor_count}}};
  for (const Member& known : members) {
    if (known.name == member && known.owners.find(owner) != none) {
      return Meaning{known.op, known.owners.find(owner), Kind::setup};
    }
  }
  return std::nullopt;
}

/// For all but parameters and arguments.
std::optional<Scope::Meaning> Scope::meaning_of(std::string_view word) const {
  if (const int variable = block != none ? context.block_contexts[block].variables.find(word) : none;
      variable != none) {
    return Meaning{Op::variable, variable, Kind::block};
  }
  if (word == "now") {
    return Meaning{Op::now, 0, Kind::setup};
  }
  if (word == "index" && has_index) {
    return Meaning{Op::index, 0, Kind::fixed};
  }
  if (word == "sender.index") {
    return Meaning{Op::sender_index, 0, Kind::transition};
  }
  if (word.starts_with("call.")) {
    if (const int variable = context.shared.call_variables.find(word.substr(5)); variable != none) {
      return Meaning{Op::call_variable, variable, Kind::call};
    }
  }
  if (word.starts_with("signal.") && signal != none) {
    if (const int field = index_named(context.shared.model.signals[signal].fields, word.substr(7));
        field != none) {
      return Meaning{Op::field, field, Kind::transition};
    }
  }
  const std::size_t dot = word.rfind('.');
  return dot != std::string_view::npos ? member_of(word.substr(0, dot), word.substr(dot + 1)) : std::nullopt;
}

bool Scope::is_known(std::string_view word) {
  return argument(word) != nullptr || context.parameters.find(word) != none ||
         context.unread_parameters.contains(word) || meaning_of(word);
}

void Scope::require(Kind needs, std::string_view what) const {
  if (kind == Kind::continuous && needs != Kind::block && needs != Kind::fixed) {
    throw Misuse{
        fmt::format("a continuous signal is looked at only when its own block has run, so it cannot "
                    "depend on {}; use the block's variables and the parameters",
                    what)};
  }
  if (kind == Kind::fixed && needs != Kind::fixed) {
    throw Misuse{fmt::format(
        "this value is fixed before the run, so it cannot use {}; use numbers and parameters", what)};
  }
  if (kind != Kind::continuous && kind < needs) {
    throw Misuse{fmt::format("{} cannot be used here, where there is no {}; use it in a transition", what,
                             needs == Kind::call    ? "call"
                             : needs == Kind::block ? "instance"
                                                    : "signal")};
  }
}

Type Scope::type_of(const Meaning& meaning) const {
  switch (meaning.op) {
    case Op::variable:
      return context.design.blocks[block].variables[meaning.index].initial.type;
    case Op::call_variable:
      return context.shared.model.call_variables[meaning.index].type;
    case Op::field:
      return context.shared.model.signals[signal].fields[meaning.index].type;
    case Op::now:
    case Op::processor_busy_time:
      return duration_type;
    case Op::processor_up:
    case Op::port_up:
      return boolean_type;
    default:
      return number_type;
  }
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
  const bool is_of_processor = meaning.op >= Op::processor_queue && meaning.op <= Op::processor_up;
  const bool is_array =
      is_of_processor && context.entries("processors")[meaning.index].value->find("count") != nullptr;
  if (is_array != element.has_value() && meaning.op != Op::port_up) {
    throw Misuse{is_array ? fmt::format("this is an array of processors; write {}(i)", word)
                          : fmt::format("{} takes no index", word)};
  }
  Expr expr{.op = meaning.op, .type = type_of(meaning), .index = meaning.index};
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
                       std::initializer_list<const char*> endings) {
    for (const std::string& stem : names) {
      for (const char* ending : endings) {
        known.push_back(before + stem + ending);
      }
    }
  };
  if (block != none) {
    add(context.block_contexts[block].variables.names(), "", {""});
    for (const auto& given : context.block_contexts[block].arguments) {
      known.push_back(given.first);
    }
  }
  if (signal != none) {
    add(names_of(context.shared.model.signals[signal].fields), "signal.", {""});
  }
  add(context.shared.call_variables.names(), "call.", {""});
  add(context.pools.names(), "", {".free", ".busy"});
  add(context.processors.names(), "", {".queue", ".busy_time", ".up"});
  add(context.ports.names(), "", {".up", ".count"});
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
