#include <telsim/spec/expression_parser.hpp>

#include <algorithm>

#include <fmt/format.h>

#include <telsim/io/nearest.hpp>
#include <telsim/io/text.hpp>
#include <telsim/spec/limits.hpp>
#include <telsim/spec/literal.hpp>

namespace telsim::detail {
namespace {

constexpr int not_precedence = 3;
constexpr int sign_precedence = 7;

class Parser {
 public:
  Parser(const Tree& tree, Names& names) : text_{tree.text}, place_{tree.place}, names_{names} {}

  Expr parse(std::optional<Type> wanted) {
    Expr expr = expecting(wanted.value_or(number_type), 0);
    if (peek() != '\0' || at_ < text_.size()) {
      reject_leftover();
    }
    const Type type = wanted.value_or(expr.type);
    return checked(0, [&] { return require_type(std::move(expr), type, "this"); });
  }

 private:
  template <class Build>
  static auto checked(std::size_t offset, const Build& build) -> decltype(build()) {
    try {
      return build();
    } catch (const Names::Misuse& misuse) {
      throw ExpressionFault{offset, misuse.text};
    }
  }

  char peek() {
    while (at_ < text_.size() && (text_[at_] == ' ' || text_[at_] == '\n' || text_[at_] == '\t')) {
      ++at_;
    }
    return at_ < text_.size() ? text_[at_] : '\0';
  }

  bool comes(std::string_view symbol) {
    peek();
    const std::size_t end = at_ + symbol.size();
    const bool runs_on =
        is_name_character(symbol.back()) && end < text_.size() && is_name_character(text_[end]);
    return text_.substr(at_).starts_with(symbol) && !runs_on;
  }

  bool take(std::string_view symbol) {
    const bool found = comes(symbol);
    at_ += found ? symbol.size() : 0;
    return found;
  }

  void close_parenthesis() {
    if (peek() == '\0') {
      throw ExpressionFault{at_, "a `)` is missing here"};
    }
    if (!take(")")) {
      reject_leftover();
    }
  }

  [[noreturn]] void reject_leftover() {
    const char next = peek();
    if (next == ',' && is_decimal_comma(at_)) {
      throw ExpressionFault{at_, "a decimal comma; write a point, as in 0.5s, and thousands as 1_000"};
    }
    using Hint = std::pair<char, const char*>;
    constexpr std::array<Hint, 6> hints{
        {{'=', "write `==`"},
         {'&', "write `and`"},
         {'|', "write `or`"},
         {'!', "write `not`"},
         {'%', "write mod(a, b)"},
         {'[',
          "an element is written NAME(i), an individual with `index`, and a class as in setup[video].p95"}}};
    const auto* hint = std::ranges::find(hints, next, &Hint::first);
    throw ExpressionFault{
        at_, fmt::format("'{:.20}' was not expected here; {}", text_.substr(at_),
                         hint != hints.end() ? hint->second : "look for a missing operator or value")};
  }

  bool is_decimal_comma(std::size_t comma) const {
    return comma > 0 && comma + 1 < text_.size() && is_digit(text_[comma - 1]) && is_digit(text_[comma + 1]);
  }

  /// Counts operations rather than nesting, since a long sum makes a tree as deep as parentheses do.
  void count_operation() {
    names_.count_operation(place_);
    if (++operations_ > limits::operations) {
      throw ExpressionFault{
          at_,
          fmt::format("this expression has more than {} parts; split it over variables", limits::operations)};
    }
  }

  /// The type that is expected tells apart named values that are spelt alike.
  Expr expecting(Type type, int above) {
    const Type outer = std::exchange(expected_, type);
    Expr expr = expression(above);
    expected_ = outer;
    return expr;
  }

  /// All that `name` can stand for, written alone or after its enum.
  std::vector<Expr> named_values(std::string_view name) const {
    std::vector<Expr> found;
    for (const Enumeration& one : names_.enums()) {
      const bool is_qualified = name.starts_with(one.name) && name.substr(one.name.size()).starts_with('.');
      const auto value = std::ranges::find(one.values, name.substr(is_qualified ? one.name.size() + 1 : 0));
      if (value != one.values.end()) {
        found.push_back(constant(static_cast<double>(value - one.values.begin()), type_of_enum(one)));
      }
    }
    return found;
  }

  Expr expression(int above) {
    count_operation();
    Expr left = prefixed();
    for (;;) {
      const auto* found = std::ranges::find_if(
          operator_rows::all, [&](const Operator& row) { return row.precedence != 0 && comes(row.symbol); });
      if (found == operator_rows::all.end() || found->precedence <= above) {
        return left;
      }
      const std::size_t offset = at_;
      at_ += found->symbol.size();
      Expr right = found->op == Op::divide && comes_unit() ? unit() : expecting(left.type, found->precedence);
      left = checked(offset, [&] { return make_binary(found->op, std::move(left), std::move(right)); });
    }
  }

  /// As in `calls/h`.
  bool comes_unit() {
    peek();
    const std::string_view word = plain_name();
    return unit_size(word) != 0 && !names_.is_known(word) &&
           !text_.substr(at_ + word.size()).starts_with('(');
  }

  Expr unit() {
    count_operation();
    const std::string_view word = plain_name();
    at_ += word.size();
    return constant(unit_size(word), duration_type);
  }

  Expr prefixed() {
    const char next = peek();
    const std::size_t offset = at_;
    const auto is_declared = [&](std::string_view candidate) { return names_.is_known(candidate); };
    const auto is_known = [&](std::string_view candidate) {
      return is_declared(candidate) || !named_values(candidate).empty();
    };
    const std::string_view name = name_here(is_known);
    if (name == "not") {
      take("not");
      Expr operand = expression(not_precedence);
      return checked(offset, [&] { return make_unary(Op::logical_not, std::move(operand)); });
    }
    if (take("+")) {
      return expression(sign_precedence);
    }
    if (take("-")) {
      Expr operand = expression(sign_precedence);
      return checked(offset, [&] { return make_unary(Op::negate, std::move(operand)); });
    }
    if (take("(")) {
      Expr inner = expression(0);
      close_parenthesis();
      return inner;
    }
    const bool is_number =
        is_digit(next) || (next == '.' && offset + 1 < text_.size() && is_digit(text_[offset + 1]));
    // A name may start with a digit, as 5G_share does, but cannot be all digits.
    if (is_number && !(name.find_first_not_of("0123456789.") != std::string_view::npos && is_known(name))) {
      const Literal literal = read_literal(text_, offset, is_declared);
      at_ = literal.end;
      return constant(literal.value, literal.type);
    }
    if (next == '\0') {
      throw ExpressionFault{offset, "a value is missing here"};
    }
    if (name.empty()) {
      reject_leftover();
    }
    at_ += name.size();
    return named(name, offset);
  }

  std::string_view plain_name() const {
    std::size_t end = at_;
    while (end < text_.size() && (is_name_character(text_[end]) || (text_[end] == '.' && end > at_))) {
      ++end;
    }
    return text_.substr(at_, end - at_);
  }

  /// The longest name here that passes `test`, since a name may hold spaces and hyphens; or else the plain
  /// one.
  template <class Test>
  std::string_view name_here(const Test& test) {
    peek();
    const std::string_view plain = plain_name();
    if (names_.has_odd_names()) {
      for (std::size_t end = std::min(text_.size(), at_ + 2 * limits::name_bytes); end > at_ + plain.size();
           --end) {
        const bool ends_word = end == text_.size() || !is_name_character(text_[end]);
        if (ends_word && test(text_.substr(at_, end - at_))) {
          return text_.substr(at_, end - at_);
        }
      }
    }
    return plain;
  }

  Expr named(std::string_view name, std::size_t offset) {
    if (name == "sender") {
      return sender_test(offset);
    }
    if (peek() == '(') {
      return called(name, offset);
    }
    const std::vector<Expr> values = named_values(name);
    if (const auto fitting = std::ranges::find(values, expected_, &Expr::type); fitting != values.end()) {
      return *fitting;
    }
    if (names_.is_known(name)) {
      return checked(offset, [&] { return names_.resolve(name, std::nullopt); });
    }

    const std::string word = lower_case(name);
    for (const auto& [truth, falsehood] : {std::pair{"true", "false"}, {"yes", "no"}, {"on", "off"}}) {
      if ((word == truth || word == falsehood) && (values.empty() || expected_.is_boolean())) {
        return constant(word == truth ? 1 : 0, boolean_type);
      }
    }
    if (values.size() == 1) {
      return values.front();
    }
    if (values.size() > 1) {
      throw ExpressionFault{offset, fmt::format("'{0}' is a value of several enums; say which, as in {1}.{0}",
                                                name, values.front().type.enumeration()->name)};
    }
    if (const Enumeration* wanted = expected_.enumeration();
        wanted != nullptr && name.find('.') == std::string_view::npos) {
      throw ExpressionFault{offset, fmt::format("the enum {} has no value '{}'; {}", wanted->name, name,
                                                suggest(name, wanted->values))};
    }
    throw ExpressionFault{offset, names_.explain_unknown(name)};
  }

  Expr sender_test(std::size_t offset) {
    const bool is_equal = take("==");
    if (!is_equal && !take("!=")) {
      throw ExpressionFault{offset,
                            "`sender` stands only in `sender == NAME`, `sender != NAME` and `sender.index`"};
    }
    const std::string_view name =
        name_here([&](std::string_view candidate) { return names_.is_party(candidate); });
    Expr test{
        .op = Op::sender_is, .type = boolean_type, .index = checked(at_, [&] { return names_.party(name); })};
    at_ += name.size();
    return is_equal ? test : make_unary(Op::logical_not, test);
  }

  Expr table_draw(const TableDraw& function, std::size_t offset) {
    std::vector<Expr> tables;
    do {
      const std::string_view name =
          name_here([&](std::string_view candidate) { return names_.is_known(candidate); });
      tables.push_back(checked(at_, [&] { return names_.whole_table(name); }));
      at_ += name.size();
    } while (take(","));
    close_parenthesis();
    if (tables.size() != function.tables) {
      throw ExpressionFault{offset, fmt::format("this has {} arguments; write {}({})", tables.size(),
                                                function.name, function.parameters)};
    }
    return checked(offset, [&] {
      Expr draw = make_table_draw(function, std::move(tables), names_.add_stream());
      draw.place = place_;
      if (function.has_weights && !is_faulty(draw)) {
        names_.note_weighted_draw(draw);
      }
      return draw;
    });
  }

  Expr called(std::string_view name, std::size_t offset) {
    take("(");
    const bool is_declared = names_.is_known(name);
    if (const auto* function = std::ranges::find(table_draws, name, &TableDraw::name);
        function != table_draws.end() && !is_declared) {
      return table_draw(*function, offset);
    }
    const Operator* function = function_named(name);
    const auto info = std::ranges::find(distributions(), name, &DistributionInfo::name);
    const bool is_function = function != nullptr || info != distributions().end();
    if (!is_function && !is_declared) {
      throw ExpressionFault{offset, name.find('.') != std::string_view::npos
                                        ? names_.explain_unknown(name)
                                        : fmt::format("there is no function or table '{}'; {}", name,
                                                      suggest(name, function_names()))};
    }
    const Type key = is_function ? expected_ : checked(offset, [&] { return names_.key_of(name); });
    std::vector<Expr> arguments;
    std::optional<std::size_t> tight_comma;
    while (peek() != ')') {
      arguments.push_back(expecting(key, 0));
      if (!take(",")) {
        break;
      }
      tight_comma = is_decimal_comma(at_ - 1) ? at_ - 1 : tight_comma;
    }
    close_parenthesis();

    const auto require_count = [&](bool is_right, std::string_view parameters) {
      if (!is_right) {
        throw tight_comma ? ExpressionFault{*tight_comma, "a decimal comma; write a point, as in 0.5s"}
                          : ExpressionFault{offset, fmt::format("this has {} arguments; write {}({})",
                                                                arguments.size(), name, parameters)};
      }
    };
    if (function != nullptr) {
      const auto count = std::ssize(arguments);
      require_count(count == function->operands || (count > 2 && function->call == Operator::Call::folds),
                    std::array{"x", "a, b", "condition, a, b"}.at(function->operands - 1));
      return checked(offset, [&] { return fold(*function, std::move(arguments)); });
    }
    if (info != distributions().end()) {
      require_count(arguments.size() == info->kinds.size(), info->parameters);
      return checked(offset, [&] { return make_draw(*info, std::move(arguments), names_.add_stream()); });
    }
    require_count(arguments.size() == 1, "i");
    return checked(
        offset, [&] { return names_.resolve(name, require_type(std::move(arguments[0]), key, "an index")); });
  }

  /// A function that is newer than a spec may be gives way to the spec's own names.
  const Operator* function_named(std::string_view name) {
    for (const Operator& row : operator_rows::all) {
      if (row.symbol == name && row.call != Operator::Call::none) {
        return row.call != Operator::Call::unless_declared || !names_.is_known(name) ? &row : nullptr;
      }
    }
    return nullptr;
  }

  static Expr fold(const Operator& function, std::vector<Expr> arguments) {
    if (function.op == Op::conditional) {
      return make_conditional(std::move(arguments));
    }
    Expr result = std::move(arguments[0]);
    if (arguments.size() == 1) {
      return make_unary(function.op, std::move(result));
    }
    for (std::size_t i = 1; i < arguments.size(); ++i) {
      result = make_binary(function.op, std::move(result), std::move(arguments[i]));
    }
    return result;
  }

  std::vector<std::string> function_names() const {
    std::vector<std::string> names = names_.table_names();
    for (const TableDraw& function : table_draws) {
      names.emplace_back(function.name);
    }
    for (const Operator& row : operator_rows::all) {
      if (row.call != Operator::Call::none) {
        names.emplace_back(row.symbol);
      }
    }
    for (const DistributionInfo& info : distributions()) {
      names.emplace_back(info.name);
    }
    return names;
  }

  std::string_view text_;
  Place place_;
  Names& names_;
  std::size_t at_ = 0;
  int operations_ = 0;
  Type expected_;
};

}  // namespace

Expr parse_expression(const Tree& tree, std::optional<Type> wanted, Names& names, Diagnostics& diagnostics) {
  try {
    if (!tree.is_scalar()) {
      throw ExpressionFault{0, tree.is_empty() ? "a value is missing here"
                                               : "a single value belongs here, not a list or a mapping"};
    }
    Expr expr = Parser{tree, names}.parse(wanted);
    expr.place = tree.place;
    return expr;
  } catch (const ExpressionFault& fault) {
    Place place = tree.place;
    place.column += static_cast<int>(fault.offset) + (tree.is_quoted && !tree.text.empty() ? 1 : 0);
    diagnostics.error(place, fault.text);
    return require_type(faulty_expression(tree.place), wanted.value_or(number_type), "");
  }
}

}  // namespace telsim::detail
