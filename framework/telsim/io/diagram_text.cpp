#include <telsim/io/diagram_text.hpp>

#include <fmt/format.h>

#include <telsim/io/escape.hpp>
#include <telsim/io/text.hpp>

namespace telsim::detail {
namespace {

bool is_word_character(unsigned char c) {
  return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9') || c >= 0x80;
}

char visible(char c) {
  return static_cast<unsigned char>(c) < ' ' || c == 0x7f ? ' ' : c;
}

/// Whether a character means nothing to Markdown or Creole where it stands.
bool is_plain(std::string_view text, std::size_t at) {
  const char c = text[at];
  const bool is_inside_word =
      at > 0 && at + 1 < text.size() && is_word_character(text[at - 1]) && is_word_character(text[at + 1]);
  if (c == '_' || c == '-' || c == '.') {
    return is_inside_word;
  }
  return is_word_character(c) || c == '(' || (at > 0 && (c == ' ' || c == ',' || c == ')'));
}

}  // namespace

std::string mermaid_text(std::string_view text) {
  std::string out;
  for (std::size_t i = 0; i < text.size(); ++i) {
    // Mermaid finds "direction LR" and its like anywhere in a line, also within quotes.
    const bool follows_keyword = text[i] == ' ' && i >= 9 && lower_case(text.substr(i - 9, 9)) == "direction";
    out += is_plain(text, i) && !follows_keyword ? std::string(1, text[i])
                                                 : fmt::format("#{};", int{visible(text[i])});
  }
  return out;
}

std::string plantuml_text(std::string_view text) {
  std::string out;
  for (std::size_t i = 0; i < text.size(); ++i) {
    out += is_plain(text, i) ? std::string(1, text[i]) : fmt::format("<U+{:04X}>", int{visible(text[i])});
  }
  return out;
}

std::string mscgen_string(std::string_view text) {
  // A backslash has no escape of its own, so a zero-width space keeps it from what follows.
  constexpr std::string_view lone_backslash = "\\\xE2\x80\x8B";
  std::string out = "\"";
  for (const char c : text) {
    out += c == '"' ? "\\\"" : c == '\\' ? std::string{lone_backslash} : std::string(1, visible(c));
  }
  return out + '"';
}

std::string graphviz_string(std::string_view text) {
  std::string out = "\"";
  for (const char c : text) {
    if (c == '"' || c == '\\') {
      out += {'\\', c};
    } else {
      out += c == '\n' ? "\\n" : c == '&' ? "&amp;" : std::string(1, visible(c));
    }
  }
  return out + '"';
}

std::string graphviz_html(std::string_view text) {
  // Even here \N and its like stand for names.
  std::string out;
  for (const char c : xml_text(text)) {
    out.append(c == '\\' ? 2 : 1, c);
  }
  return out;
}

}  // namespace telsim::detail
