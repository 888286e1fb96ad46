#include <telsim/output/text_table.hpp>

#include <telsim/io/letters.hpp>

namespace telsim::detail {

void TextTable::write(std::ostream& out, const Palette& palette) const {
  if (rows_.size() < 2) {
    return;
  }
  const auto cell = [&](std::size_t row, std::size_t column) {
    return (row != 0 && column == 0 ? "  " : "") + (column < rows_[row].size() ? rows_[row][column] : "");
  };
  std::vector<std::size_t> widths(rows_.front().size());
  for (std::size_t column = 0; column < widths.size(); ++column) {
    for (std::size_t row = 1; row < rows_.size(); ++row) {
      widths[column] = std::max(widths[column], display_width(cell(row, column)));
    }
    widths[column] = widths[column] == 0 ? 0 : std::max(widths[column], display_width(cell(0, column)));
  }
  out << '\n';
  for (std::size_t row = 0; row < rows_.size(); ++row) {
    std::string line;
    for (std::size_t column = 0; column < widths.size(); ++column) {
      if (widths[column] != 0) {
        const std::string text = cell(row, column);
        line += text + std::string(widths[column] - display_width(text) + 3, ' ');
      }
    }
    line.erase(line.find_last_not_of(' ') + 1);
    out << (row == 0 ? palette.strong(line) : line) << '\n';
  }
}

}  // namespace telsim::detail
