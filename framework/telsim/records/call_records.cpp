#include <telsim/records/call_records.hpp>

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
      columns_(find_columns(table_, format.columns, contents_)),
      cells_(table_),
      times_(table_, cells_, find_time(table_, format.time_column, columns_), format.date_order),
      values_(columns_.size(), missing) {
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

bool CallRecords::next() {
  if (!table_.next()) {
    return false;
  }
  time_ = times_.read();
  for (std::size_t i = 0; i < columns_.size(); ++i) {
    if (!columns_[i] || is_missing(table_.cell(*columns_[i]))) {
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
