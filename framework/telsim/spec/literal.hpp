#pragma once

#include <functional>

#include <telsim/model/expression.hpp>

namespace telsim::detail {

/// A fault in an expression, `offset` bytes into its text.
struct ExpressionFault {
  std::size_t offset;
  std::string text;
};

struct Literal {
  double value;
  Type type;
  std::size_t end;
};

inline bool is_digit(char c) {
  return c >= '0' && c <= '9';
}

/// Letters, digits, the underscore, and every byte of a character outside ASCII.
bool is_name_character(char c);

/// The nanoseconds in a unit such as "ms", in any letter case; 0 if `word` is no unit.
double unit_size(std::string_view word);

/// Reads a number, with its unit if it has one, that starts at `start`. `is_declared` keeps `20/s` a
/// division where the spec has a name `s`. Throws ExpressionFault.
Literal read_literal(std::string_view text, std::size_t start,
                     const std::function<bool(std::string_view)>& is_declared);

}  // namespace telsim::detail
