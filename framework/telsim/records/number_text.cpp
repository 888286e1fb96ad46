#include <telsim/records/number_text.hpp>

#include <algorithm>
#include <array>
#include <charconv>
#include <utility>

namespace telsim::detail {
namespace {

bool is_digit(char byte) {
  return byte >= '0' && byte <= '9';
}
bool is_mark(char byte) {
  return byte == '.' || byte == ',';
}

/// Removes a sign, and says whether it was a minus.
bool take_sign(std::string_view& text) {
  const bool negative = text.starts_with('-');
  text.remove_prefix(negative || text.starts_with('+') ? 1 : 0);
  return negative;
}

/// Whether `text` starts with `mark` and exactly three digits.
bool starts_with_group(std::string_view text, char mark) {
  if (!text.starts_with(mark)) {
    return false;
  }
  text.remove_prefix(1);
  return take_digits(text).size() == 3;
}

/// Takes the groups of thousands that follow the first digits.
void take_groups(std::string_view& text, WrittenNumber& number) {
  if (text.empty() || number.digits.empty() || number.digits.size() > 3 || number.digits[0] == '0') {
    return;
  }
  const char mark = text[0];
  if (!is_mark(mark) && mark != ' ' && mark != '\'' && mark != '_') {
    return;
  }
  int groups = 0;
  for (; starts_with_group(text, mark); ++groups) {
    number.digits += text.substr(1, 3);
    text.remove_prefix(4);
  }
  if (groups == 0 || !is_mark(mark)) {
    return;
  }
  if (groups > 1 || (!text.empty() && is_mark(text[0]))) {
    number.group_mark = mark;
  } else {
    number.unsure_mark = mark;
    number.exponent = -3;
  }
}

void take_exponent(std::string_view& text, WrittenNumber& number) {
  if (!text.starts_with('e') && !text.starts_with('E')) {
    return;
  }
  std::string_view rest = text.substr(1);
  const bool negative = take_sign(rest);
  const std::string_view digits = take_digits(rest);
  if (digits.empty() || digits.size() > 4) {
    return;
  }
  number.exponent += (negative ? -1 : 1) * std::stoi(std::string(digits));
  if (number.unsure_mark != 0) {
    number.decimal_mark = std::exchange(number.unsure_mark, 0);
  }
  text = rest;
}

}  // namespace

std::string_view take_digits(std::string_view& text) {
  const std::size_t length = std::find_if_not(text.begin(), text.end(), is_digit) - text.begin();
  const std::string_view digits = text.substr(0, length);
  text.remove_prefix(length);
  return digits;
}

std::optional<WrittenNumber> take_number(std::string_view& text) {
  WrittenNumber number;
  number.negative = take_sign(text);
  number.digits = take_digits(text);
  take_groups(text, number);
  if (!text.empty() && is_mark(text[0]) && text[0] != number.group_mark) {
    number.decimal_mark = text[0];
    text.remove_prefix(1);
    const std::string_view fraction = take_digits(text);
    number.digits += fraction;
    number.exponent = -static_cast<int>(fraction.size());
  }
  if (number.digits.empty()) {
    return std::nullopt;
  }
  take_exponent(text, number);
  return number;
}

std::optional<double> WrittenNumber::to_double() const {
  const std::string text = digits + 'e' + std::to_string(exponent);
  double value = 0;
  if (std::from_chars(text.data(), text.data() + text.size(), value).ec != std::errc{}) {
    return std::nullopt;
  }
  return negative ? -value : value;
}

std::optional<std::int64_t> WrittenNumber::to_nanoseconds(std::int64_t unit) const {
  // Long multiplication, since a double cannot hold the nanoseconds of more than 104 days.
  std::string product = digits;
  std::int64_t carry = 0;
  for (auto digit = product.rbegin(); digit != product.rend(); ++digit) {
    carry += (*digit - '0') * unit;
    *digit = static_cast<char>('0' + carry % 10);
    carry /= 10;
  }
  product.insert(0, std::to_string(carry));
  const auto length = static_cast<int>(product.size());
  const auto digit_at = [&](int place) { return place >= 0 && place < length ? product[place] - '0' : 0; };
  std::int64_t whole = 0;
  for (int place = 0; place < length + exponent; ++place) {
    if (whole > longest_written_time / 10) {
      return std::nullopt;
    }
    whole = 10 * whole + digit_at(place);
  }
  whole += digit_at(length + exponent) >= 5 ? 1 : 0;
  return whole <= longest_written_time ? std::optional(whole) : std::nullopt;
}

std::int64_t time_unit(std::string_view word) {
  static constexpr std::array<std::pair<std::string_view, std::int64_t>, 7> units = {{
      {" ns nsec nanosecond nanoseconds ", 1},
      {" us \u00B5s \u03BCs usec microsecond microseconds ", 1'000},
      {" ms msec msecs millis millisecond milliseconds ", 1'000'000},
      {" s sec secs second seconds ", one_second},
      {" m min mins minute minutes ", one_minute},
      {" h hr hrs hour hours ", one_hour},
      {" d day days ", one_day},
  }};
  const std::string spaced = ' ' + std::string(word) + ' ';
  for (const auto& [spellings, nanoseconds] : units) {
    if (spellings.find(spaced) != spellings.npos) {
      return nanoseconds;
    }
  }
  return 0;
}

}  // namespace telsim::detail
