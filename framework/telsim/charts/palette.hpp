#pragma once

#include <string>

namespace telsim::detail {

/// Takes a line of progress off the terminal.
inline constexpr const char* erase_line = "\r\x1b[K";

/// Colours text, or leaves it alone where the output is no terminal.
struct Palette {
  bool has_colour = false;

  std::string good(const std::string& text) const { return paint("32", text); }
  std::string bad(const std::string& text) const { return paint("1;31", text); }
  std::string notice(const std::string& text) const { return paint("33", text); }
  std::string strong(const std::string& text) const { return paint("1", text); }

  /// `code` is that of the terminal.
  std::string paint(const char* code, const std::string& text) const {
    return has_colour && !text.empty() ? std::string{"\x1b["} + code + "m" + text + "\x1b[0m" : text;
  }
};

}  // namespace telsim::detail
