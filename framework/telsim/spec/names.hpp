#pragma once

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
