#include <telsim/model/place.hpp>

#include <algorithm>

#include <fmt/format.h>

#include <telsim/io/letters.hpp>
#include <telsim/io/plain_text.hpp>
#include <telsim/io/text.hpp>

namespace telsim::detail {
namespace {

/// The start of the character that `offset` lies in.
std::size_t character_start(std::string_view text, std::size_t offset) {
  offset = std::min(offset, text.size());
  while (offset > 0 && offset < text.size() && (static_cast<unsigned char>(text[offset]) & 0xc0U) == 0x80) {
    --offset;
  }
  return offset;
}

}  // namespace

SourceFile::SourceFile(std::string file_path, std::string file_text)
    : path{std::move(file_path)}, short_path{path}, text{std::move(file_text)}, line_starts{0} {
  for (std::size_t end = text.find('\n'); end != std::string::npos; end = text.find('\n', end + 1)) {
    line_starts.push_back(end + 1);
  }
}

std::string_view SourceFile::line(int number) const {
  if (number < 1 || number > std::ssize(line_starts)) {
    return {};
  }
  const std::size_t start = line_starts[number - 1];
  const std::size_t end = number < std::ssize(line_starts) ? line_starts[number] - 1 : text.size();
  return std::string_view{text}.substr(start, end - start);
}

std::string file_and_line(const std::vector<SourceFile>& files, Place place) {
  return fmt::format("{}:{}", files[place.file].path, place.line);
}

std::string short_place(const std::vector<SourceFile>& files, Place place) {
  return fmt::format("{}:{}", files[place.file].short_path, place.line);
}

std::string show_at(const std::vector<SourceFile>& files, Place place, std::string_view text) {
  constexpr std::size_t reach = 100;  // A longer line is cut on either side of the mark.
  const std::string_view line = files[place.file].line(place.line);
  const std::size_t mark = character_start(line, std::max(place.column, 1) - 1);
  const std::size_t first = character_start(line, mark > reach ? mark - reach : 0);
  const std::string shown = printable(line.substr(first, character_start(line, mark + reach) - first));
  return fmt::format("{}:{}: {}\n{:>5} | {}\n      | {}^\n", file_and_line(files, place),
                     to_code_points(line.substr(0, mark)).size() + 1, text, place.line, shown,
                     std::string(display_width(line.substr(first, mark - first)), ' '));
}

}  // namespace telsim::detail
