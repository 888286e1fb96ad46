#include <generators/cpp_text.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <telsim/io/text.hpp>

namespace telsim::detail {

std::string identifier_part(std::string_view name) {
  std::string part;
  for (const char c : name) {
    if ((c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9')) {
      part += c;
    } else if (!part.empty() && part.back() != '_') {
      part += '_';
    }
  }
  return part.substr(0, part.find_last_not_of('_') + 1);
}

std::string string_literal(std::string_view text) {
  std::string literal = "\"";
  for (const char c : text) {
    const auto byte = static_cast<unsigned char>(c);
    if (c == '"' || c == '\\' || c == '?') {
      literal += {'\\', c};
    } else if (c == '\n') {
      literal += "\\n";
    } else if (byte < ' ' || byte > '~') {
      literal += fmt::format("\\{:03o}", byte);
    } else {
      literal += c;
    }
  }
  return literal + '"';
}

std::string comment_text(std::string_view text) {
  std::string safe;
  while (!text.empty()) {
    // A backslash could join the next line to the comment. Beyond two bytes lie the marks that reverse text.
    const std::size_t length = utf8_length(text);
    const bool is_plain = length == 2 || (length == 1 && text[0] >= ' ' && text[0] != '\\' && text[0] != '?');
    safe += is_plain ? text.substr(0, length) : "_";
    text.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return safe;
}

std::string double_literal(double value) {
  const std::string digits = fmt::format("{}", value);
  return digits.find_first_of(".e") == std::string::npos ? digits + ".0" : digits;
}

std::string joined(const std::vector<std::string>& parts) {
  return fmt::format("{}", fmt::join(parts, ", "));
}

std::string Identifiers::make(std::string_view prefix, std::string_view name) {
  const std::string stem = identifier_part(fmt::format("{}_{}", prefix, name));
  std::string identifier = stem == prefix ? stem + "_0" : stem;
  for (std::size_t number = 2; !used_.insert(identifier).second; ++number) {
    // After a few tries the count of names so far, which is new, saves a long search.
    identifier = fmt::format("{}_{}", stem, number < 10 ? number : used_.size() + number);
  }
  return identifier;
}

void CodeText::line(std::string_view code, std::string_view comment) {
  comment = keeps_comments_ ? comment : "";
  if (!code.empty() || !comment.empty()) {
    text_.append(depth_ * 2, ' ').append(code);
  }
  if (!comment.empty()) {
    text_.append(code.empty() ? "// " : "  // ").append(comment_text(comment));
  }
  text_ += '\n';
}

void CodeText::open(std::string_view code, std::string_view comment) {
  line(code, comment);
  ++depth_;
}

void CodeText::close(std::string_view code) {
  --depth_;
  line(code);
}

void CodeText::reopen(std::string_view code) {
  close(code);
  ++depth_;
}

}  // namespace telsim::detail
