// Users' names and text as parts of a C++ program.
#pragma once

#include <set>
#include <string>
#include <string_view>
#include <vector>

namespace telsim::detail {

/// Letters, digits and single underscores, with none at either end. It may start with a digit, or be empty.
std::string identifier_part(std::string_view name);

/// With its quotes.
std::string string_literal(std::string_view text);

/// Safe after `//`.
std::string comment_text(std::string_view text);

/// Reads back as exactly `value`.
std::string double_literal(double value);

/// With commas between them.
std::string joined(const std::vector<std::string>& parts);

/// Hands out identifiers that are all different. The prefix keeps them clear of keywords and macros.
class Identifiers {
 public:
  std::string make(std::string_view prefix, std::string_view name);

 private:
  std::set<std::string> used_;
};

/// Indented lines of code.
class CodeText {
 public:
  explicit CodeText(bool keeps_comments) : keeps_comments_{keeps_comments} {}

  void line(std::string_view code = {}, std::string_view comment = {});
  void open(std::string_view code, std::string_view comment = {});
  void close(std::string_view code = "}");
  /// Closes one block and opens the next: "} else {".
  void reopen(std::string_view code);
  const std::string& text() const { return text_; }

 private:
  bool keeps_comments_;
  std::size_t depth_ = 0;
  std::string text_;
};

}  // namespace telsim::detail
