#include <telsim/records/call_records.hpp>

#include <algorithm>
#include <limits>

#include <telsim/io/nearest.hpp>

namespace telsim::detail {
namespace {

using Content = CallRecordFormat::Content;
using Columns = std::vector<std::optional<std::size_t>>;

constexpr double missing = std::numeric_limits<double>::quiet_NaN();

std::vector<std::string> expected_names(const CallRecordFormat& format) {
  std::vector<std::string> names = TimeColumn::usual_names();
  names.push_back(format.time_column);
  names.insert(names.end(), format.columns.begin(), format.columns.end());
  return names;
}

/// One for each wanted column. Those that the format leaves out are numbers.
std::vector<Content> contents_of(const CallRecordFormat& format) {
  std::vector<Content> contents = format.contents;
  contents.resize(format.columns.size(), Content::number);
  return contents;
}

Columns find_columns(const CsvTable& table, const std::vector<std::string>& names,
                     const std::vector<Content>& contents) {
  Columns columns;
  for (const std::string& name : names) {
    const Content content = contents[columns.size()];
    std::optional<std::size_t>& column = columns.emplace_back(table.find(name));
    if (!column && content != Content::duration) {
      column = content == Content::rate ? table.find_rate(name) : table.find(name + "%");
    }
  }
  return columns;
}

std::size_t find_time(const CsvTable& table, const std::string& name, const Columns& wanted) {
  if (!name.empty()) {
    return table.require(name);
  }
  for (const Columns& taken : {wanted, Columns{}}) {
    if (const std::optional<std::size_t> column = TimeColumn::find(table, taken)) {
      return *column;
    }
  }
  table.fail("no column is named time, timestamp or start, so say which holds the time; " +
             suggest("time", table.header()));
}

}  // namespace

CallRecords::CallRecords(const CallRecordFormat& format)
    : table_(format.path, expected_names(format)),
      contents_(contents_of(format)),
      words_(format.words),
      columns_(find_columns(table_, format.columns, contents_)),
      cells_(table_),
      times_(table_, cells_, find_time(table_, format.time_column, columns_), format.date_order),
      values_(columns_.size(), missing) {
  words_.resize(columns_.size());
  survey();
  // A run may end before a row that is out of order, and would then lack that call unnoticed.
  rewind();
  while (next()) {
  }
  rewind();
}

void CallRecords::survey() {
  table_.rewind();
  if (!table_.next()) {
    table_.fail("there are no records below the header; is it the right file?");
  }
  do {
    times_.survey();
    for (const std::optional<std::size_t> column : columns_) {
      if (column) {
        cells_.survey(*column);
      }
    }
  } while (table_.next());
}

void CallRecords::rewind() {
  table_.rewind();
  times_.restart();
}

double CallRecords::word_in(std::size_t column, const std::vector<std::string>& words) const {
  const std::string& cell = table_.cell(column);
  auto found = std::ranges::find(words, cell);
  if (found == words.end()) {
    found = std::ranges::find(words, name_key(cell), name_key);
  }
  if (found == words.end() && !is_missing(cell)) {
    table_.fail(column, "is none of its variable's named values; " + suggest(cell, words));
  }
  return found != words.end() ? static_cast<double>(found - words.begin()) : missing;
}

bool CallRecords::next() {
  if (!table_.next()) {
    return false;
  }
  time_ = times_.read();
  for (std::size_t i = 0; i < columns_.size(); ++i) {
    if (columns_[i] && !words_[i].empty()) {
      values_[i] = word_in(*columns_[i], words_[i]);
    } else if (!columns_[i] || is_missing(table_.cell(*columns_[i]))) {
      values_[i] = missing;
    } else if (contents_[i] == Content::duration) {
      values_[i] = static_cast<double>(cells_.duration(*columns_[i]));
    } else {
      values_[i] = contents_[i] == Content::rate ? cells_.rate(*columns_[i]) : cells_.number(*columns_[i]);
    }
  }
  return true;
}

}  // namespace telsim::detail
