// Numbers and units of time as they are written in different countries.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace telsim::detail {

constexpr std::int64_t one_second = 1'000'000'000;
constexpr std::int64_t one_minute = 60 * one_second;
constexpr std::int64_t one_hour = 60 * one_minute;
constexpr std::int64_t one_day = 24 * one_hour;
/// About 285 years.
constexpr std::int64_t longest_written_time = 9'000'000'000 * one_second;

/// A number held exactly, as digits times a power of ten, and how it was written.
struct WrittenNumber {
  std::string digits;
  int exponent = 0;
  bool negative = false;
  char decimal_mark = 0;  ///< '.' or ',', if the number shows that it is the decimal mark.
  char group_mark = 0;    ///< Likewise for the mark between thousands.
  char unsure_mark = 0;   ///< The mark in 1.234 or 1,234, which `exponent` takes as decimal.

  /// Nothing if it is out of range.
  std::optional<double> to_double() const;
  /// Its size in `unit`s, to the nearest nanosecond. Nothing if that is over longest_written_time.
  std::optional<std::int64_t> to_nanoseconds(std::int64_t unit) const;
};

/// Removes a number such as 12, -0,5, 1e-3 or 1 234.5 from the start of `text`.
std::optional<WrittenNumber> take_number(std::string_view& text);

/// Removes the digits at the start of `text`, and returns them.
std::string_view take_digits(std::string_view& text);

/// The nanoseconds in "ms", "min", "hours" and so on, given in lower case; 0 for any other word.
std::int64_t time_unit(std::string_view word);

}  // namespace telsim::detail
