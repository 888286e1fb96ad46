#pragma once

#include <cstdint>
#include <iosfwd>
#include <string>
#include <vector>

namespace telsim::detail {

/// Six significant digits, or a dash for no_value.
std::string figure(double value);

/// Columns as wide as their contents. The first `text_columns` are set to the left, the others to the right.
class FigureTable {
 public:
  struct Cell {
    Cell(std::string words);
    Cell(const char* words) : Cell{std::string{words}} {}
    Cell(double value) : text{figure(value)} {}
    Cell(std::uint64_t count) : text{std::to_string(count)} {}
    Cell(std::int64_t count) : text{std::to_string(count)} {}
    std::string text;
  };

  explicit FigureTable(std::vector<Cell> heads, std::size_t text_columns = 1)
      : rows_{std::move(heads)}, text_columns_{text_columns} {}

  void add(std::vector<Cell> row) { rows_.push_back(std::move(row)); }
  /// After an empty line. Writes nothing if no row has been added.
  void write(std::ostream& out) const;

 private:
  std::vector<std::vector<Cell>> rows_;
  std::size_t text_columns_;
};

}  // namespace telsim::detail
