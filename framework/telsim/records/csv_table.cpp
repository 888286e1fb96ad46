#include <telsim/records/csv_table.hpp>

#include <algorithm>
#include <compare>
#include <utility>

#include <fmt/format.h>

#include <telsim/io/nearest.hpp>
#include <telsim/kernel/error.hpp>
#include <telsim/records/number_text.hpp>
#include <telsim/records/time_text.hpp>

namespace telsim::detail {
namespace {

constexpr int rows_searched_for_header = 100;

bool is_filled(const std::string& cell) {
  return !cell.empty();
}

const std::string& first_filled(const CsvRow& row) {
  return *std::find_if(row.cells.begin(), row.cells.end(), is_filled);
}

/// Roughly, a number or a time and not a name.
bool looks_like_data(const std::string& cell) {
  const std::size_t start = cell.find_first_not_of("+-.,");
  const auto is_letter = [](char byte) { return (byte | 0x20) >= 'a' && (byte | 0x20) <= 'z'; };
  const bool starts_with_digit = start != cell.npos && cell[start] >= '0' && cell[start] <= '9';
  return (starts_with_digit && std::count_if(cell.begin(), cell.end(), is_letter) <= 3) ||
         (cell.find_first_of("0123456789") != cell.npos && parse_time(cell));
}

bool has_data(const CsvRow& row) {
  return std::any_of(row.cells.begin(), row.cells.end(), looks_like_data);
}

bool is_bracketed(const std::string& cell) {
  return cell.starts_with('(') || cell.starts_with('[');
}

bool is_unit(const std::string& cell) {
  return is_bracketed(cell) || time_unit(lower_case(cell)) != 0 ||
         (cell.starts_with('/') && Heading(cell).per != 0);
}

/// A row such as "s,ms,EUR" or "-,$", if it stands directly below the header.
bool could_be_units(const CsvRow& row) {
  const auto is_symbol = [](const std::string& cell) {
    return cell.empty() || cell == "-" || cell == "$" || cell == "%";
  };
  const bool only_symbols =
      row.cells.size() > 1 && std::all_of(row.cells.begin(), row.cells.end(), is_symbol);
  return only_symbols || (!has_data(row) && std::any_of(row.cells.begin(), row.cells.end(), is_unit));
}

/// How like a header a row is. The earlier members weigh more.
struct HeaderScore {
  std::ptrdiff_t expected_names = 0;
  bool only_names = false;
  bool above_data = false;
  std::ptrdiff_t names = 0;

  // NOLINTNEXTLINE(modernize-use-nullptr): the 0 is in the comparison that the compiler writes
  auto operator<=>(const HeaderScore&) const = default;
};

HeaderScore score_header(const CsvRow& row, const CsvRow* below, const std::vector<std::string>& keys) {
  HeaderScore score;
  score.expected_names = std::count_if(row.cells.begin(), row.cells.end(), [&](const std::string& cell) {
    return Heading(cell).is_one_of(keys);
  });
  score.only_names = !has_data(row);
  score.above_data = below != nullptr && has_data(*below);
  score.names = std::count_if(row.cells.begin(), row.cells.end(), is_filled);
  const bool is_title = score.names == 1 && below != nullptr && !score.above_data;
  const bool is_units =
      score.names > 1 && std::count_if(row.cells.begin(), row.cells.end(), is_unit) == score.names;
  if (is_title || is_units) {
    score.expected_names = 0;
  }
  return score.only_names || score.expected_names > 0 ? score : HeaderScore{};
}

/// The separators to try: the one of a "sep=;" line, or else all.
std::string possible_separators(CsvRows& rows) {
  rows.start('\0');
  CsvRow first;
  if (!rows.next(first)) {
    rows.fail(1, "the file is empty; it needs a header and rows below it");
  }
  const std::string line = lower_case(first.cells[0]);
  if (line.starts_with("sep=")) {
    return line == "sep=" || line == "sep=\\t" ? "\t" : line.substr(4, 1);
  }
  // The first of equals wins, so that a single column keeps its decimal commas.
  return ";\t,|";
}

struct Layout {
  HeaderScore score;
  char separator = ',';
  CsvRow header;
};

void search_header(CsvRows& rows, char separator, const std::vector<std::string>& keys, Layout& best) {
  rows.start(separator);
  CsvRow row;
  CsvRow below;
  bool more = rows.next(below);
  // One date may belong to a title, but no header is sought below two rows of data.
  for (int seen = 0, data_rows = 0; more && seen < rows_searched_for_header && data_rows < 2; ++seen) {
    std::swap(row, below);
    try {
      more = rows.next(below);
    } catch (const InputError&) {
      // Either the separator is wrong, or reading the rows will come to the same fault.
      more = false;
    }
    if (looks_like_data(first_filled(row))) {
      ++data_rows;
    } else if (const HeaderScore score = score_header(row, more ? &below : nullptr, keys);
               score > best.score) {
      best = {score, separator, row};
    }
  }
}

/// For a message: one line of moderate length.
std::string excerpt(std::string_view cell) {
  std::size_t length = 0;
  while (length < std::min<std::size_t>(cell.size(), 60) && cell[length] != '\n') {
    length += std::max<std::size_t>(utf8_length(cell.substr(length)), 1);
  }
  return std::string(cell.substr(0, length)) + (length < cell.size() ? "..." : "");
}

}  // namespace

CsvTable::CsvTable(const std::string& path, const std::vector<std::string>& expected) : rows_(path) {
  std::vector<std::string> keys;
  for (const std::string& name : expected) {
    if (std::string key = name_key(name); !key.empty()) {
      keys.push_back(std::move(key));
    }
  }
  Layout best;
  for (const char separator : possible_separators(rows_)) {
    search_header(rows_, separator, keys, best);
  }
  if (best.header.cells.empty()) {
    rows_.fail(1, "there is no header; add a first row that names the columns");
  }
  separator_ = best.separator;
  row_ = header_row_ = std::move(best.header);
  header_ = header_row_.cells;
  while (header_.back().empty()) {
    header_.pop_back();
  }
  headings_ = {header_.begin(), header_.end()};
  read_units();
  is_header_guessed_ = rows_.is_guessed(header_row_.line);
}

void CsvTable::read_units() {
  rewind();
  CsvRow below;
  if (!rows_.next(below) || !could_be_units(below) || below.cells == header_row_.cells) {
    return;
  }
  units_line_ = below.line;
  for (std::size_t column = 0; column < std::min(header_.size(), below.cells.size()); ++column) {
    if (const std::string& unit = below.cells[column]; !unit.empty() && unit != "-") {
      const Heading stated(is_bracketed(unit) ? unit : '(' + unit + ')');
      headings_[column].remark = stated.remark;
      headings_[column].unit = stated.unit;
      headings_[column].per = stated.per != 0 ? stated.per : headings_[column].per;
      headings_[column].is_percentage |= stated.is_percentage;
    }
  }
}

std::optional<std::size_t> CsvTable::find(const std::string& name) const {
  const std::string key = name_key(name);
  if (key.empty()) {
    return std::nullopt;
  }
  // "hold" is "hold (ms)" only if no column is called just "hold".
  std::vector<std::optional<std::size_t>> inexact;
  for (std::size_t column = 0; column < headings_.size(); ++column) {
    if (headings_[column].key != key) {
      inexact.emplace_back(column);
    }
  }
  if (inexact.size() == headings_.size()) {
    inexact.clear();
  }
  const std::optional<std::size_t> column = find_any({key}, "'" + name + "'", inexact);
  if (!column && is_header_guessed_) {
    refuse_if_garbled(name);
  }
  return column;
}

std::optional<std::size_t> CsvTable::find_rate(const std::string& name) const {
  const std::string key = name_key(name);
  const auto is_it = [&](const Heading& heading) { return heading.per != 0 && heading.rate_stem == key; };
  const auto found = std::ranges::find_if(headings_, is_it);
  if (std::ranges::count_if(headings_, is_it) > 1) {
    fail(fmt::format("more than one column is a rate of '{}'; say which is meant", name));
  }
  return found != headings_.end() ? std::optional<std::size_t>{found - headings_.begin()} : std::nullopt;
}

/// A column that is missed for its code page would leave a call variable at its default, unnoticed.
void CsvTable::refuse_if_garbled(const std::string& name) const {
  const auto is_foreign = [](char32_t character) { return character >= 0x80; };
  const std::u32string wanted = to_code_points(name_key(name));
  const bool is_western = std::ranges::all_of(wanted, [](char32_t character) { return character <= 0xFF; });
  for (std::size_t column = 0; column < headings_.size(); ++column) {
    const std::u32string found = to_code_points(headings_[column].stem);
    const bool may_be_it =
        is_western ? std::ranges::equal(
                         wanted, found,
                         [&](char32_t a, char32_t b) { return a == b || (is_foreign(a) && is_foreign(b)); })
                   : std::ranges::any_of(found, is_foreign);
    if (may_be_it) {
      fail(
          fmt::format("this file is not UTF-8, so there is no telling whether the column '{}' is '{}'; save "
                      "it as UTF-8",
                      excerpt(header_[column]), name));
    }
  }
}

std::size_t CsvTable::require(const std::string& name) const {
  const std::optional<std::size_t> column = find(name);
  if (!column) {
    fail(fmt::format("there is no column '{}'; {}", name, suggest(name, header_)));
  }
  return *column;
}

std::optional<std::size_t> CsvTable::find_any(const std::vector<std::string>& keys, const std::string& role,
                                              const std::vector<std::optional<std::size_t>>& taken) const {
  std::optional<std::size_t> found;
  for (std::size_t column = 0; column < headings_.size(); ++column) {
    if (!headings_[column].is_one_of(keys) || std::find(taken.begin(), taken.end(), column) != taken.end()) {
      continue;
    }
    if (found) {
      fail(fmt::format("both column {} ('{}') and column {} ('{}') could be {}; rename one{}", *found + 1,
                       header_[*found], column + 1, header_[column], role,
                       headings_[*found].key == headings_[column].key ? "" : ", or say which is meant"));
    }
    found = column;
  }
  return found;
}

void CsvTable::rewind() {
  rows_.start(separator_);
  ahead_.reset();
  may_start_with_text_ = true;
  while (rows_.next(row_) && row_.line < header_row_.line) {
    if (std::count_if(row_.cells.begin(), row_.cells.end(), looks_like_data) ==
        static_cast<std::ptrdiff_t>(std::max<std::size_t>(header_.size(), 2))) {
      fail(fmt::format("this row of data is above the header on line {}; move it below", header_row_.line));
    }
  }
}

bool CsvTable::next() {
  for (;;) {
    if (ahead_) {
      row_ = *std::exchange(ahead_, std::nullopt);
    } else if (!rows_.next(row_)) {
      return false;
    }
    std::vector<std::string>& cells = row_.cells;
    const bool is_comment = cells[0].starts_with('#') && (cells[0].size() == 1 || cells[0][1] == ' ') &&
                            std::none_of(cells.begin() + 1, cells.end(), looks_like_data);
    // Files that were joined, and paged reports, repeat the header.
    if (is_comment || row_.line == units_line_ || cells == header_row_.cells || is_closing_total()) {
      continue;
    }
    if (cells.size() > header_row_.cells.size() &&
        std::any_of(cells.begin() + header_.size(), cells.end(), is_filled)) {
      fail(
          fmt::format("the row has {} cells, but the header on line {} names {}; put quotes round a cell "
                      "that holds '{}', or name every column",
                      cells.size(), header_row_.line, header_.size(), separator_));
    }
    may_start_with_text_ = !looks_like_data(first_filled(row_));
    cells.resize(std::max(cells.size(), header_.size()));
    return true;
  }
}

bool CsvTable::starts_with_total() const {
  const std::string& first = first_filled(row_);
  const std::string label = name_key(first.substr(0, first.find(':')));
  return label == "total" || label == "totals" || label == "grandtotal" || label == "sum";
}

/// Whether this is the last row and has "Total" where the row above starts with a number or a time.
bool CsvTable::is_closing_total() {
  if (may_start_with_text_ || !starts_with_total()) {
    return false;
  }
  if (!rows_.next(ahead_.emplace())) {
    ahead_.reset();
  }
  return !ahead_;
}

void CsvTable::fail(std::size_t column, const std::string& problem) const {
  const std::string value = cell(column).empty() ? "the empty cell" : "'" + excerpt(cell(column)) + "'";
  fail(fmt::format("{} in column '{}' {}", value, excerpt(header_[column]), problem));
}

}  // namespace telsim::detail
