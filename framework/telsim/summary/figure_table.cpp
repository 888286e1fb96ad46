#include <telsim/summary/figure_table.hpp>

#include <algorithm>
#include <cmath>
#include <ostream>

#include <fmt/format.h>

namespace telsim::detail {
namespace {

/// In characters of UTF-8.
std::size_t width_of(const std::string& text) {
  return std::ranges::count_if(text, [](unsigned char byte) { return (byte & 0xc0) != 0x80; });
}

}  // namespace

std::string figure(double value) {
  return std::isnan(value) ? "-" : fmt::format("{:.6g}", value);
}

FigureTable::Cell::Cell(std::string words) : text{std::move(words)} {
  // A name with a line break in it must not pass for another row.
  std::ranges::replace_if(
      text, [](unsigned char byte) { return byte < ' '; }, ' ');
}

void FigureTable::write(std::ostream& out) const {
  if (rows_.size() == 1) {
    return;
  }
  std::vector<std::size_t> widths(rows_.front().size());
  for (const std::vector<Cell>& row : rows_) {
    for (std::size_t column = 0; column < row.size(); ++column) {
      widths[column] = std::max(widths[column], width_of(row[column].text));
    }
  }
  out << '\n';
  for (const std::vector<Cell>& row : rows_) {
    std::string line;
    for (std::size_t column = 0; column < row.size(); ++column) {
      const std::string padding(widths[column] - width_of(row[column].text), ' ');
      line += (column < text_columns_ ? row[column].text + padding : padding + row[column].text) + "  ";
    }
    out << line.substr(0, line.find_last_not_of(' ') + 1) << '\n';
  }
}

}  // namespace telsim::detail
