#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace telsim::detail {

/// UTF-8 with \n line ends, from text in any form that TextDecoder reads. `name` is for messages.
std::string decode_text(std::string_view bytes, const std::string& name,
                        std::vector<std::size_t>* guessed_lines = nullptr);

/// All of a file or pipe. Throws InputError if it cannot be read or has more than `limit` bytes.
std::string read_bytes(const std::string& path, std::size_t limit);

/// The bytes in the first character of `text`, or 0 if it is not well-formed UTF-8.
std::size_t utf8_length(std::string_view text);

bool is_ascii(std::string_view text);

/// A stray byte is read as Windows-1252.
std::u32string to_code_points(std::string_view utf8);
std::string to_utf8(std::u32string_view characters);

/// Only A to Z are changed.
std::string lower_case(std::string_view text);

/// Turns UTF-8, UTF-16, UTF-32 or Windows-1252 with any line ends into UTF-8 with \n, piece by piece.
class TextDecoder {
 public:
  /// `head` is the start of the text, from which the encoding is told. It is not consumed.
  TextDecoder(std::string_view head, std::string name);

  /// Appends to `out`. A piece may end in mid-character. Throws InputError on binary data.
  void decode(std::string_view piece, std::string& out);
  /// After the last piece.
  void finish(std::string& out);
  /// The first of the lines so far whose letters were taken for Windows-1252, and may be another code page's.
  const std::vector<std::size_t>& guessed_lines() const { return guessed_lines_; }

 private:
  void decode_pending(bool at_end, std::string& out);
  std::size_t decode_narrow(std::string_view bytes, bool at_end, std::string& out);
  std::size_t decode_wide(std::string_view bytes, std::string& out);
  void put(char32_t character, std::string& out);
  void note_guess(unsigned char byte);
  [[noreturn]] void reject(const std::string& cause) const;

  std::string name_;
  std::size_t unit_bytes_ = 1;
  bool big_endian_ = false;
  bool windows_1252_ = false;
  bool after_carriage_return_ = false;
  std::size_t line_ = 1;
  std::string pending_;
  std::vector<std::size_t> guessed_lines_;
};

}  // namespace telsim::detail
