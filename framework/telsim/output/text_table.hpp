#pragma once

#include <ostream>
#include <string>
#include <vector>

#include <telsim/charts/palette.hpp>

namespace telsim::detail {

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
