#pragma once

#include <deque>

#include <telsim/model/expression.hpp>

namespace telsim::detail {

/// What the names in an expression mean, where it stands. Its functions may throw Misuse.
class Names {
 public:
  /// Something that exists, but cannot be used here or in this way.
  struct Misuse {
    std::string text;
  };

  virtual bool is_known(std::string_view name) = 0;
  /// For a name that is_known. `element` is what follows it in parentheses, if anything.
  virtual Expr resolve(std::string_view name, std::optional<Expr> element) = 0;
  /// What picks an element of `name`.
  virtual Type key_of(std::string_view /*name*/) { return number_type; }
  /// As the argument of a TableDraw.
  virtual Expr whole_table(std::string_view /*name*/) {
    throw Misuse{"nothing can be drawn here; write a value"};
  }
  virtual void note_weighted_draw(const Expr& /*draw*/) {}
  virtual const std::deque<Enumeration>& enums() const = 0;
  /// For a message about an unknown function.
  virtual std::vector<std::string> table_names() const { return {}; }

  /// Why a name is not known, with the nearest that is.
  virtual std::string explain_unknown(std::string_view name) = 0;
  /// For `sender == name`.
  virtual bool is_party(std::string_view name) = 0;
  virtual int party(std::string_view name) = 0;
  virtual int add_stream() = 0;
  /// For the bound on all of a spec's expressions together.
  virtual void count_operation(Place /*place*/) {}
  /// Whether any name holds more than letters, digits and underscores.
  virtual bool has_odd_names() const = 0;

 protected:
  ~Names() = default;
};

}  // namespace telsim::detail
