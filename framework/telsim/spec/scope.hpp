#pragma once

#include <telsim/spec/context.hpp>

namespace telsim::detail {

/// The names that can be used at one place in a spec.
class Scope final : public Names {
 public:
  /// A set of bits, one for each thing that can be read there besides parameters.
  enum Kind : std::uint8_t {
    fixed = 0,
    continuous = 1,    ///< The block's variables.
    setup = 2,         ///< Draws, the clock, pools, processors and ports.
    call = setup | 4,  ///< The call's variables too.
    block_and_call = call | continuous,
    transition = block_and_call | 8,  ///< The signal and its sender too.
  };

  /// `place_name` names the streams of what draws here.
  explicit Scope(DesignContext& design_context, Kind scope_kind = Kind::fixed, std::string place_name = {},
                 int block_index = none)
      : context{design_context}, kind{scope_kind}, name{std::move(place_name)}, block{block_index} {}

  Expr read(const Tree& tree, std::optional<Type> wanted) {
    return parse_expression(tree, wanted, *this, context.diagnostics);
  }
  std::optional<Expr> read_optional(const Tree* tree, Type wanted);
  /// A list of values, a single one, or the name of a table; FixedValues::each gives the values.
  std::vector<Expr> read_list(const Tree* tree, Type wanted);
  /// Adds the value to the design's formulas, and returns its index; `none` if `tree` is null.
  int read_formula(const Tree* tree, std::optional<Type> wanted);
  /// In a block made from a type, what the name stands for; otherwise the name itself.
  const Tree& substitute(const Tree& tree) const;

  bool is_known(std::string_view word) override;
  Expr resolve(std::string_view word, std::optional<Expr> element) override;
  /// As a parameter, an argument or a variable, rather than as a word of the language.
  bool is_declared(std::string_view word) const;
  Type key_of(std::string_view word) override;
  Expr whole_table(std::string_view word) override;
  void note_weighted_draw(const Expr& draw) override { context.design.weighted_draws.push_back(draw); }
  const std::deque<Enumeration>& enums() const override { return context.shared.model.enums; }
  std::vector<std::string> table_names() const override;
  std::string explain_unknown(std::string_view word) override;
  bool is_party(std::string_view word) override { return !parties_named(word).empty(); }
  int party(std::string_view word) override;
  int add_stream() override;
  void count_operation(Place place) override { context.shared.allowances.operations.spend(1, place); }
  bool has_odd_names() const override { return context.shared.has_odd_names; }

  DesignContext& context;
  Kind kind;
  std::string name;
  int block;
  int signal = none;
  bool has_index = false;  ///< Of a link, a processor or a node in an array.
  bool has_member = false;
  bool is_before_call = false;  ///< The call has no number yet.

 private:
  struct Meaning {
    Op op;
    int index;
    Kind needs;
    Type type;
  };

  const Tree* argument(std::string_view word) const;
  std::optional<Meaning> meaning_of(std::string_view word) const;
  std::optional<Meaning> builtin_named(std::string_view word) const;
  const Symbols* owners_of(const Builtin& builtin) const;
  bool exists_here(Op op) const;
  bool is_parameter(std::string_view word) const;
  std::string_view owner_in(std::string_view word) const;
  const Block* counted_block(std::string_view word) const;
  bool is_table_count(std::string_view word) const;
  void check_index(const Meaning& meaning, std::string_view word, bool has_element) const;
  std::string explain_member(std::string_view word) const;
  /// Null if it is faulty.
  const Parameter* use_parameter(std::string_view word);
  std::array<const Symbols*, 5> party_symbols() const;
  std::vector<int> parties_named(std::string_view word) const;
  void require(Kind needs, std::string_view what) const;
  Expr resolve_argument(const Tree& given, std::optional<Expr> element) const;
  Expr resolve_parameter(std::string_view word, std::optional<Expr> element);

  bool is_in_argument_ = false;
};

/// Whether the expression language keeps this word for itself.
bool is_reserved(std::string_view word);

}  // namespace telsim::detail
