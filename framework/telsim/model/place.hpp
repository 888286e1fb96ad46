#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace telsim::detail {

struct SourceFile {
  std::string path;        ///< As messages give it.
  std::string short_path;  ///< From the folder of the spec, so that results do not depend on where it is run.
  std::string text;
  std::vector<std::size_t> line_starts;
  bool is_setting = false;  ///< It is no file, but the text of an option such as --set.
  int guessed_line = 0;     ///< The first whose names may be garbled, since the file is not Unicode; or 0.

  SourceFile(std::string file_path, std::string file_text);
  /// Without its line end; empty past the end of the file.
  std::string_view line(int number) const;
};

/// Lines and columns count from 1; columns are in bytes.
struct Place {
  int file = 0;
  int line = 1;
  int column = 1;

  // NOLINTNEXTLINE(modernize-use-nullptr): the 0 is in the comparison that the compiler writes
  auto operator<=>(const Place&) const = default;
};

/// "file:line"
std::string file_and_line(const std::vector<SourceFile>& files, Place place);

/// The same with the short path.
std::string short_place(const std::vector<SourceFile>& files, Place place);

/// "file:line:column: text", and below it the line itself with a mark under the column.
std::string show_at(const std::vector<SourceFile>& files, Place place, std::string_view text);

}  // namespace telsim::detail
