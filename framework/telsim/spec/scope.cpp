#include <telsim/spec/scope.hpp>

#include <fmt/format.h>

#include <telsim/io/nearest.hpp>
#include <telsim/spec/parameters.hpp>

namespace telsim::detail {
namespace {

constexpr int longest_forward_chain = 10;

constexpr std::string_view count_suffix = ".count";

}  // namespace

bool is_reserved(std::string_view word) {
  return word == "now" || word == "sender" || word == "true" || word == "false" || word == "not";
}

std::vector<Expr> Scope::read_list(const Tree* tree, Type wanted) {
  if (tree != nullptr && tree->is_scalar() && is_parameter(tree->text)) {
    const Parameter* parameter = use_parameter(tree->text);
    if (parameter != nullptr && parameter->is_table && (parameter->type == wanted)) {
      Expr table = whole_table(tree->text);
      table.place = tree->place;
      return {table};
    }
    if (parameter != nullptr && parameter->is_table) {
      context.diagnostics.error(tree->place,
                                fmt::format("each value of '{}' must be {} here, but is {}; check its units",
                                            tree->text, describe(wanted), describe(parameter->type)));
    }
  }
  std::vector<Expr> values;
  for (const Tree* item : items_of(tree)) {
    values.push_back(read(*item, wanted));
  }
  return values;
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

bool Scope::is_parameter(std::string_view word) const {
  return context.parameters.find(word) != none || context.unread_parameters.contains(word);
}

/// What stands before the last dot.
std::string_view Scope::owner_in(std::string_view word) const {
  const std::string_view written = word.substr(0, word.rfind('.'));
  const Tree* given = argument(written);
  return given != nullptr ? given->text : written;
}

/// Null unless `word` is `BLOCK.count`.
const Block* Scope::counted_block(std::string_view word) const {
  const int index = word.ends_with(count_suffix) ? context.blocks.find(owner_in(word)) : none;
  const std::vector<Block>& blocks = context.design.blocks;
  return index != none && index < std::ssize(blocks) && blocks[index].count ? &blocks[index] : nullptr;
}

bool Scope::is_table_count(std::string_view word) const {
  return word.ends_with(count_suffix) && is_parameter(owner_in(word));
}

/// `index` has a meaning for each kind of place, and none elsewhere.
bool Scope::exists_here(Op op) const {
  return op == Op::index        ? has_index
         : op == Op::member     ? has_member
         : op == Op::individual ? block != none && context.design.blocks[block].count
                                : true;
}

std::optional<Scope::Meaning> Scope::builtin_named(std::string_view word) const {
  const std::size_t dot = word.rfind('.');
  const std::string_view owner = owner_in(word);
  for (const Builtin& builtin : builtins) {
    const Symbols* owners = owners_of(builtin);
    const bool matches = owners == nullptr
                             ? word == builtin.name && exists_here(builtin.op)
                             : dot != std::string_view::npos && word.substr(dot + 1) == builtin.name &&
                                   owners->find(owner) != none;
    if (matches && !builtin.name.empty()) {
      const Kind needs = builtin.op == Op::call_id ? Kind::call
                         : builtin.reads == Reads::parameters || builtin.reads == Reads::identity
                             ? Kind::fixed
                         : builtin.reads == Reads::signal ? Kind::transition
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

bool Scope::is_declared(std::string_view word) const {
  return argument(word) != nullptr || is_parameter(word) ||
         (block != none && context.block_contexts[block].variables.find(word) != none);
}

bool Scope::is_known(std::string_view word) {
  return is_declared(word) || meaning_of(word) || counted_block(word) != nullptr || is_table_count(word);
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

const Parameter* Scope::use_parameter(std::string_view word) {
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
  return is_faulty(parameter.values.front()) ? nullptr : &parameter;
}

Type Scope::key_of(std::string_view word) {
  const Tree* given = argument(word);
  const std::string_view table = given != nullptr ? given->text : word;
  if (!is_parameter(table)) {
    return number_type;
  }
  use_parameter(table);
  return context.design.parameters[context.parameters.find(table)].key;
}

std::vector<std::string> Scope::table_names() const {
  std::vector<std::string> names;
  for (const Parameter& parameter : context.design.parameters) {
    names.insert(names.end(), parameter.is_table ? 1 : 0, parameter.name);
  }
  return names;
}

Expr Scope::whole_table(std::string_view word) {
  const Tree* given = argument(word);
  const std::string_view table = given != nullptr ? given->text : word;
  const Parameter* parameter = is_parameter(table) ? use_parameter(table) : nullptr;
  if (parameter == nullptr && is_parameter(table)) {
    return faulty_expression();
  }
  if (parameter == nullptr || !parameter->is_table) {
    const std::vector<std::string> tables = table_names();
    throw Misuse{
        "the name of a table belongs here; " +
        (tables.empty() ? "declare one under `params`, as in `mix: [8, 3, 1]`" : suggest(table, tables))};
  }
  return {.op = Op::whole_table,
          .type = parameter->type,
          .index = context.parameters.find(table),
          .operands = {constant(0, parameter->key)}};
}

Expr Scope::resolve_parameter(std::string_view word, std::optional<Expr> element) {
  if (use_parameter(word) == nullptr) {
    return faulty_expression();
  }
  const int index = context.parameters.find(word);
  const Parameter& parameter = context.design.parameters[index];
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

void Scope::check_index(const Meaning& meaning, std::string_view word, bool has_element) const {
  using Index = Builtin::Index;
  const Builtin& row = *builtin_of(meaning.op);
  const char* section = row.subject == Subject::pool ? "pools" : "processors";
  const bool is_array = (row.index == Index::if_array || row.index == Index::of_array) &&
                        context.entries(section)[meaning.index].value->find("count") != nullptr;
  if (row.index == Index::of_array && !is_array) {
    throw Misuse{fmt::format("{} picks one of an array; give {} a `count`", word, owner_in(word))};
  }
  const bool needs_element = is_array && row.index == Index::if_array;
  if (needs_element != has_element && row.index != Index::optional) {
    throw Misuse{needs_element ? fmt::format("this is an array of {}; write {}(i)", section, word)
                               : fmt::format("{} takes no index", word)};
  }
}

Expr Scope::resolve(std::string_view word, std::optional<Expr> element) {
  if (const Tree* given = argument(word)) {
    return resolve_argument(*given, std::move(element));
  }
  // A type cannot know its user's parameters, so its variables hide them; but not from its arguments.
  const bool is_hidden =
      block != none && !is_in_argument_ && context.block_contexts[block].variables.find(word) != none;
  if (!is_hidden && is_parameter(word)) {
    return resolve_parameter(word, std::move(element));
  }
  if (!meaning_of(word)) {
    if (element) {
      throw Misuse{fmt::format("{} takes no index", word)};
    }
    if (const Block* counted = counted_block(word)) {
      return counted->count.value();
    }
    Scope outer = *this;
    outer.is_in_argument_ = true;
    const Expr table = outer.whole_table(owner_in(word));
    return is_faulty(table) ? table : Expr{.op = Op::table_count, .index = table.index};
  }
  const Meaning meaning = meaning_of(word).value();
  require(meaning.needs, fmt::format("`{}`", word));
  if (meaning.op == Op::variable &&
      is_faulty(context.design.blocks[block].variables[meaning.index].initial)) {
    return faulty_expression();
  }
  if (meaning.op == Op::call_id && is_before_call) {
    throw Misuse{
        "the call has no number yet while its variables get their initial values; use the source's `set`"};
  }
  context.design.reads_call_id = context.design.reads_call_id || meaning.op == Op::call_id;
  check_index(meaning, word, element.has_value());

  Expr expr{.op = meaning.op, .type = meaning.type, .index = meaning.index};
  if (element) {
    expr.operands.push_back(std::move(*element));
  }
  return expr;
}

/// Empty unless what stands before the dot exists.
std::string Scope::explain_member(std::string_view word) const {
  const std::size_t dot = word.rfind('.');
  if (dot == std::string_view::npos) {
    return {};
  }
  const std::string_view owner = owner_in(word);
  std::vector<std::string> members;
  for (const Builtin& builtin : builtins) {
    if (const Symbols* owners = owners_of(builtin); owners != nullptr && owners->find(owner) != none) {
      members.emplace_back(builtin.name);
    }
  }
  if (const int found = index_named(enums(), owner); found != none) {
    members = enums()[found].values;
  }
  if (members.empty()) {
    return context.blocks.find(owner) != none
               ? fmt::format(
                     "there is no '{}'; all that others can read of a block is its `count`, if it has one. "
                     "Send it a signal to learn more",
                     word)
               : "";
  }
  const std::string nearest = nearest_name(word.substr(dot + 1), members);
  return fmt::format("there is no '{}'; {}", word,
                     nearest.empty() ? fmt::format("{} has {}", owner, fmt::join(members, ", "))
                                     : fmt::format("did you mean '{}.{}'?", word.substr(0, dot), nearest));
}

std::string Scope::explain_unknown(std::string_view word) {
  if (std::string text = explain_member(word); !text.empty()) {
    return text;
  }
  if (word == "index") {
    return "there is no `index` here; it is the number of an individual in a block with a `count`, or of a "
           "member in "
           "a source with `sources`";
  }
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
  for (const Enumeration& one : enums()) {
    add(one.values, "");
  }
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
