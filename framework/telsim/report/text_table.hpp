#pragma once

#include <ostream>
#include <string>
#include <vector>

namespace telsim::detail {

/// Colours text, or leaves it alone where the output is no terminal.
struct Palette {
  bool has_colour = false;

  std::string good(const std::string& text) const { return paint("32", text); }
  std::string bad(const std::string& text) const { return paint("1;31", text); }
  std::string notice(const std::string& text) const { return paint("33", text); }
  std::string strong(const std::string& text) const { return paint("1", text); }

 private:
  std::string paint(const char* code, const std::string& text) const {
    return has_colour ? std::string{"\x1b["} + code + "m" + text + "\x1b[0m" : text;
  }
};

/// Rows in aligned columns under a heading. A column that is empty in every row is left out.
class TextTable {
 public:
  explicit TextTable(std::vector<std::string> headings) { rows_.push_back(std::move(headings)); }

  void add(std::vector<std::string> row) { rows_.push_back(std::move(row)); }
  /// After an empty line. A table without rows writes nothing.
  void write(std::ostream& out, const Palette& palette) const;

 private:
  std::vector<std::vector<std::string>> rows_;
};

}  // namespace telsim::detail
