#include <telsim/io/csv_heading.hpp>

#include <algorithm>

#include <telsim/io/letters.hpp>
#include <telsim/io/number_text.hpp>
#include <telsim/io/text.hpp>

namespace telsim::detail {

std::string name_key(std::string_view name) {
  std::string key = fold_case(usual_spelling(name.substr(name.size() > 1 && name[0] == '#' ? 1 : 0)));
  std::erase_if(key, [](char byte) { return byte == ' ' || byte == '-' || byte == '_' || byte == '\n'; });
  return key;
}

Heading::Heading(std::string_view text) : key(name_key(text)), stem(key) {
  const std::size_t bracket = text.find_last_of("([");
  if (bracket != text.npos && (text.ends_with(')') || text.ends_with(']'))) {
    stem = name_key(text.substr(0, bracket));
    remark = name_key(text.substr(bracket + 1, text.size() - bracket - 2));
    unit = time_unit(remark.starts_with("in") ? remark.substr(2) : remark);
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
}

bool Heading::is_one_of(const std::vector<std::string>& keys) const {
  return std::any_of(keys.begin(), keys.end(), [&](const std::string& k) { return k == key || k == stem; });
}

}  // namespace telsim::detail
