#include <telsim/records/call_records.hpp>

#include <limits>

#include <telsim/io/nearest.hpp>
#include <telsim/records/time_column.hpp>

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

Columns find_columns(const CsvTable& table, const CallRecordFormat& format) {
  Columns columns;
  for (const std::string& name : format.columns) {
    const Content content =
        columns.size() < format.contents.size() ? format.contents[columns.size()] : Content::number;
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

struct CallRecords::Reader {
  explicit Reader(const CallRecordFormat& format)
      : table(format.path, expected_names(format)),
        columns(find_columns(table, format)),
        contents(format.contents),
        cells(table),
        times(table, cells, find_time(table, format.time_column, columns), format.date_order),
        values(columns.size(), missing) {
    contents.resize(columns.size());
  }

  void survey() {
    table.rewind();
    if (!table.next()) {
      table.fail("there are no records below the header; is it the right file?");
    }
    do {
      times.survey();
      for (const std::optional<std::size_t> column : columns) {
        if (column) {
          cells.survey(*column);
        }
      }
    } while (table.next());
  }

  void rewind() {
    table.rewind();
    times.restart();
  }

  bool next() {
    if (!table.next()) {
      return false;
    }
    time = times.read();
    for (std::size_t i = 0; i < columns.size(); ++i) {
      if (!columns[i] || is_missing(table.cell(*columns[i]))) {
        values[i] = missing;
      } else if (contents[i] == Content::duration) {
        values[i] = static_cast<double>(cells.duration(*columns[i]));
      } else {
        values[i] = contents[i] == Content::rate ? cells.rate(*columns[i]) : cells.number(*columns[i]);
      }
    }
    return true;
  }

  CsvTable table;
  Columns columns;
  std::vector<Content> contents;
  CsvValues cells;
  TimeColumn times;
  std::int64_t time = 0;
  std::vector<double> values;
};

CallRecords::CallRecords(const CallRecordFormat& format) : reader_(std::make_unique<Reader>(format)) {
  reader_->survey();
  // A run may end before a row that is out of order, and would then lack that call unnoticed.
  reader_->rewind();
  while (reader_->next()) {
  }
  reader_->rewind();
}

CallRecords::CallRecords(CallRecords&&) noexcept = default;
CallRecords& CallRecords::operator=(CallRecords&&) noexcept = default;
CallRecords::~CallRecords() = default;

bool CallRecords::has_column(std::size_t wanted) const {
  return reader_->columns.at(wanted).has_value();
}

const std::vector<std::string>& CallRecords::header() const {
  return reader_->table.header();
}

bool CallRecords::next() {
  return reader_->next();
}

std::int64_t CallRecords::time() const {
  return reader_->time;
}

double CallRecords::value(std::size_t wanted) const {
  return reader_->values.at(wanted);
}

}  // namespace telsim::detail
