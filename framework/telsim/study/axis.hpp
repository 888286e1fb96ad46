// What --vary says.
#pragma once

#include <telsim/model/expression.hpp>
#include <telsim/study/task.hpp>

namespace telsim::detail {

/// A number as it was written: "900" and "/h".
struct Quantity {
  double amount = 0;
  std::string unit;
  Type type;
  double unit_size = 1;  ///< In seconds, or per second.

  /// Nothing unless all of `text` is a number, with or without a unit.
  static std::optional<Quantity> read(std::string_view text);
  /// The same in the unit of `other`. Throws InputError, which starts with `place`, if it cannot be.
  double amount_in(const Quantity& other, const std::string& place) const;
  /// Another amount of this unit, as a spec would give it.
  std::string text_of(double other_amount) const;
};

struct Value {
  explicit Value(std::string written);

  std::string text;
  double number = no_value;  ///< In seconds, or per second; no_value for a word or an expression.
  Type type;
};

/// "NAME=WHAT", or "NAME" alone.
struct Variation {
  /// `model` tells whether the name is that of a pool, which stands for its size.
  Variation(const std::string& option, const Model& model);

  std::string setting(const std::string& value) const { return path + "=" + value; }

  std::string place;  ///< The option, for messages.
  std::string name;
  std::string path;
  std::string what;
};

struct Axis : Variation {
  /// Values and ranges between commas: `1s,2s`, `10/s..50/s:10/s`, `1..64:x2`. A range without a step goes by
  /// 1 between plain whole numbers, and otherwise in ten steps. Throws InputError.
  Axis(const std::string& option, const Model& model);

  std::vector<Value> values;
};

/// Throws InputError if two have one name.
std::vector<Axis> read_axes(const std::vector<std::string>& options, const Model& model);

/// The value of a parameter, of a node's parameter or of `pools.NAME`, if it is a single number.
std::optional<Quantity> present_value(const Model& model, const std::string& path);

}  // namespace telsim::detail
