#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include <telsim/records/csv_heading.hpp>
#include <telsim/records/csv_rows.hpp>

namespace telsim::detail {

/// The header of a CSV file and the rows below it, whatever its separator and whatever stands above.
class CsvTable {
 public:
  /// The `expected` names of columns tell the header from a title.
  CsvTable(const std::string& path, const std::vector<std::string>& expected);

  const std::vector<std::string>& header() const { return header_; }
  const Heading& heading(std::size_t column) const { return headings_[column]; }
  /// 0 if there is only one column.
  char separator() const { return header_.size() == 1 ? '\0' : separator_; }

  /// The column of that name. Throws if there are two.
  std::optional<std::size_t> find(const std::string& name) const;
  /// Also throws if there is none.
  std::size_t require(const std::string& name) const;
  /// The column "NAME/h", "NAME per minute" or the like.
  std::optional<std::size_t> find_rate(const std::string& name) const;
  /// The column that has one of the `keys` and is not `taken`. Throws if two could be the `role`.
  std::optional<std::size_t> find_any(const std::vector<std::string>& keys, const std::string& role,
                                      const std::vector<std::optional<std::size_t>>& taken = {}) const;

  /// Goes to before the first row. Must be called before next().
  void rewind();
  bool next();
  /// Empty if the row ends before it.
  const std::string& cell(std::size_t column) const { return row_.cells[column]; }
  std::size_t line() const { return row_.line; }
  /// A closing row of totals is left out, but only where it cannot be a row like the others.
  bool starts_with_total() const;

  /// Throws an InputError for the present row, which is the header before the first next().
  [[noreturn]] void fail(const std::string& problem) const { rows_.fail(row_.line, problem); }
  /// The same, after "'value' in column 'name' ".
  [[noreturn]] void fail(std::size_t column, const std::string& problem) const;

 private:
  void read_units();
  void refuse_if_garbled(const std::string& name) const;
  bool is_closing_total();

  CsvRows rows_;
  char separator_ = ',';
  CsvRow header_row_;
  std::vector<std::string> header_;
  std::vector<Heading> headings_;
  bool is_header_guessed_ = false;
  std::size_t units_line_ = 0;
  CsvRow row_;
  std::optional<CsvRow> ahead_;
  bool may_start_with_text_ = true;
};

}  // namespace telsim::detail
