#include <telsim/io/csv_heading.hpp>

#include <algorithm>

#include <telsim/io/letters.hpp>
#include <telsim/io/number_text.hpp>
#include <telsim/io/text.hpp>

namespace telsim::detail {

namespace {

/// Where the last "/" or "per" stands, and its length. The "per" of "developers" is none.
std::pair<std::size_t, std::size_t> find_per(std::string_view text) {
  const std::size_t word = lower_case(text).rfind("per");
  const bool is_word =
      word != text.npos && (word == 0 || std::string_view{" _-\n"}.find(text[word - 1]) != text.npos ||
                            text.substr(word, 3) == "Per");
  const std::size_t slash = text.rfind('/');
  return is_word && (slash == text.npos || slash < word) ? std::pair{word, 3} : std::pair{slash, 1};
}

/// The time in a text that ends as a rate does, and the key of the part before that; or 0.
std::pair<std::int64_t, std::string> split_rate(std::string_view text) {
  if (const std::string key = name_key(text);
      key == "bhca" || key == "cph" || key == "cps" || key == "caps") {
    return {key == "bhca" || key == "cph" ? one_hour : one_second, key};
  }
  const auto [at, length] = find_per(text);
  const std::string span = at != text.npos ? name_key(text.substr(at + length)) : "";
  const std::size_t digits = std::min(span.find_first_not_of("0123456789"), span.size());
  const std::int64_t unit = digits <= 4 ? time_unit(span.substr(digits)) : 0;
  return {unit != 0 && digits != 0 ? unit * std::stoi(span) : unit, name_key(text.substr(0, at))};
}

}  // namespace

std::string name_key(std::string_view name) {
  std::string key =
      fold_case(narrow_forms(usual_spelling(name.substr(name.size() > 1 && name[0] == '#' ? 1 : 0))));
  std::erase_if(key, [](char byte) { return byte == ' ' || byte == '-' || byte == '_' || byte == '\n'; });
  return key;
}

Heading::Heading(std::string_view written) : key(name_key(written)), stem(key) {
  const std::string narrow = narrow_forms(written);
  const std::string_view text = narrow;
  const std::size_t bracket = text.find_last_of("([");
  if (bracket != text.npos && (text.ends_with(')') || text.ends_with(']'))) {
    stem = name_key(text.substr(0, bracket));
    const std::string_view inside = text.substr(bracket + 1, text.size() - bracket - 2);
    remark = name_key(inside);
    unit = time_unit(remark.starts_with("in") ? remark.substr(2) : remark);
    per = std::max(split_rate(inside).first, split_rate(text.substr(0, bracket)).first);
    is_percentage = remark == "%" || remark == "in%" || remark == "percent";
    return;
  }
  if (key.size() > 1 && key.ends_with('%')) {
    stem.pop_back();
    is_percentage = true;
    return;
  }
  // The last word follows a space or the like, or starts with a capital as in holdMs.
  std::size_t word = text.find_last_of(" _-/\n") + 1;
  for (std::size_t i = word + 1; i + 1 < text.size(); ++i) {
    if (text[i - 1] >= 'a' && text[i - 1] <= 'z' && text[i] >= 'A' && text[i] <= 'Z') {
      word = i;
    }
  }
  const std::string last = lower_case(text.substr(word));
  // Alone, a letter or "day" more often tells columns apart than names a unit.
  if ((last.size() > 1 && last != "day") || last == "s") {
    unit = time_unit(last);
  }
  if (unit != 0 && word > 0) {
    stem = name_key(text.substr(0, word));
  }
  if (const auto [time, name] = split_rate(text); time != 0) {
    per = time;
    stem = name;
    // A time is written so too, as in "hold/h".
    unit = time;
  }
}

bool Heading::is_one_of(const std::vector<std::string>& keys) const {
  return std::any_of(keys.begin(), keys.end(), [&](const std::string& k) { return k == key || k == stem; });
}

}  // namespace telsim::detail
