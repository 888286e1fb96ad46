#pragma once

#include <string>
#include <variant>
#include <vector>

namespace telsim::detail {

/// A visitor made of lambdas. With one for each alternative and no `auto`, a new alternative fails to
/// compile.
template <class... Cases>
struct Overloaded : Cases... {
  using Cases::operator()...;
};
template <class... Cases>
Overloaded(Cases...) -> Overloaded<Cases...>;

/// An entry of `enums`.
struct Enumeration {
  std::string name;
  std::vector<std::string> values;
};

/// Every value is kept as a double: a boolean is 0 or 1, a named value is its place in its enum, a duration
/// is in nanoseconds so that its sums are exact, and a rate is per second.
struct Type {
  struct Number {
    int dimension;  ///< The power of time: 1 for a duration, -1 for a rate.
    bool operator==(const Number&) const = default;
  };
  struct Boolean {
    bool operator==(const Boolean&) const = default;
  };

  struct Named {
    const Enumeration* enumeration;  ///< The Model owns it.
    bool operator==(const Named&) const = default;
  };

  /// Null unless it is a named value.
  constexpr const Enumeration* enumeration() const {
    return std::holds_alternative<Named>(kind) ? std::get<Named>(kind).enumeration : nullptr;
  }
  constexpr bool is_boolean() const { return std::holds_alternative<Boolean>(kind); }
  constexpr bool is_number() const { return std::holds_alternative<Number>(kind); }
  /// 0 for what is no number.
  constexpr int dimension() const { return is_number() ? std::get<Number>(kind).dimension : 0; }
  bool operator==(const Type&) const = default;

  std::variant<Number, Boolean, Named> kind;
};

constexpr Type type_of_dimension(int dimension) {
  return {Type::Number{dimension}};
}

constexpr Type type_of_enum(const Enumeration& enumeration) {
  return {Type::Named{&enumeration}};
}

inline constexpr Type number_type{};
inline constexpr Type duration_type = type_of_dimension(1);
inline constexpr Type rate_type = type_of_dimension(-1);
inline constexpr Type boolean_type{Type::Boolean{}};

}  // namespace telsim::detail
