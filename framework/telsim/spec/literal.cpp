#include <telsim/spec/literal.hpp>

#include <charconv>

#include <fmt/format.h>

#include <telsim/io/text.hpp>

namespace telsim::detail {
namespace {

/// A unit is `multiple` times ten to the `exponent` nanoseconds.
struct TimeUnit {
  std::string_view name;
  int exponent;
  double multiple;
};

constexpr std::array<TimeUnit, 10> units{{{"ns", 0, 1},
                                          {"us", 3, 1},
                                          {"\u00b5s", 3, 1},
                                          {"\u03bcs", 3, 1},
                                          {"ms", 6, 1},
                                          {"s", 9, 1},
                                          {"sec", 9, 1},
                                          {"min", 10, 6},
                                          {"h", 11, 36},
                                          {"d", 11, 864}}};

const TimeUnit* find_unit(std::string_view word) {
  const std::string lower = lower_case(word);
  for (const TimeUnit& unit : units) {
    if (unit.name == lower) {
      return &unit;
    }
  }
  return nullptr;
}

class Scanner {
 public:
  Scanner(std::string_view text, std::size_t start) : text_{text}, start_{start}, at_{start} {}

  Literal read(const std::function<bool(std::string_view)>& is_declared) {
    read_number();
    const std::size_t number_end = at_;
    skip_spaces();
    if (take('%')) {
      return {scaled(-2), number_type, at_};
    }
    const bool is_rate = take('/');
    skip_spaces();
    const std::size_t word_start = at_;
    while (is_name_character(peek())) {
      ++at_;
    }
    const std::string_view word = text_.substr(word_start, at_ - word_start);
    const TimeUnit* unit = peek() == '(' || peek() == '.' ? nullptr : find_unit(word);
    if (unit != nullptr && !is_rate) {
      return {scaled(unit->exponent) * unit->multiple, duration_type, at_};
    }
    if (unit != nullptr && !is_declared(word)) {
      return {scaled(9 - unit->exponent) / unit->multiple, rate_type, at_};
    }
    if (unit != nullptr && word == unit->name) {
      throw ExpressionFault{
          word_start,
          fmt::format("'{0}' is a unit, and a name in this spec too; write {1}/1{0} for the rate or "
                      "{1}/({0}) for the division, or choose another name",
                      word, text_.substr(start_, number_end - start_))};
    }
    if (!is_rate && !word.empty() && word != "and" && word != "or" && word != "mod" &&
        !is_digit(word.front())) {
      throw ExpressionFault{word_start,
                            fmt::format("'{}' is no unit; the units are ns, us, ms, s, min, h and d, "
                                        "and a product needs its `*`",
                                        word)};
    }
    return {scaled(0), number_type, number_end};
  }

 private:
  char peek(std::size_t ahead = 0) const { return at_ + ahead < text_.size() ? text_[at_ + ahead] : '\0'; }

  bool take(char c) {
    const bool matches = peek() == c;
    at_ += matches ? 1 : 0;
    return matches;
  }

  void skip_spaces() {
    while (peek() == ' ' || text_.substr(at_).starts_with("\u00a0")) {
      at_ += peek() == ' ' ? 1 : 2;
    }
  }

  void read_digits() {
    for (; is_digit(peek()) || (peek() == '_' && is_digit(peek(1))); ++at_) {
      digits_.append(peek() == '_' ? 0 : 1, peek());
    }
  }

  void read_number() {
    read_digits();
    if (take('.')) {
      digits_ += '.';
      read_digits();
    }
    const std::size_t sign = peek(1) == '-' || peek(1) == '+' ? 1 : 0;
    if ((peek() == 'e' || peek() == 'E') && is_digit(peek(1 + sign))) {
      const bool is_negative = peek(1) == '-';
      for (at_ += 1 + sign; is_digit(peek()); ++at_) {
        exponent_ = std::min(exponent_ * 10 + (peek() - '0'), 9999);
      }
      exponent_ = is_negative ? -exponent_ : exponent_;
    }
  }

  /// The unit's power of ten joins the exponent before any rounding, so that 0.00005s is exactly 50us.
  double scaled(int power) const {
    const std::string text = fmt::format("{}e{}", digits_, exponent_ + power);
    double value = 0;
    if (std::from_chars(text.data(), text.data() + text.size(), value).ec != std::errc{} || value > 1e300) {
      throw ExpressionFault{start_, "this number is out of range; keep it between 1e-300 and 1e300"};
    }
    return value;
  }

  std::string_view text_;
  std::size_t start_;
  std::size_t at_;
  std::string digits_;
  int exponent_ = 0;
};

}  // namespace

bool is_name_character(char c) {
  return is_digit(c) || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_' ||
         static_cast<unsigned char>(c) > 127;
}

double unit_size(std::string_view word) {
  const TimeUnit* unit = find_unit(word);
  return unit != nullptr ? std::pow(10, unit->exponent) * unit->multiple : 0;
}

Literal read_literal(std::string_view text, std::size_t start,
                     const std::function<bool(std::string_view)>& is_declared) {
  return Scanner{text, start}.read(is_declared);
}

}  // namespace telsim::detail
