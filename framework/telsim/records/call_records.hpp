#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include <telsim/records/time_column.hpp>

namespace telsim::detail {

struct CallRecordFormat {
  /// Durations are returned in nanoseconds, and rates per second.
  enum class Content : std::uint8_t { number, duration, rate };

  std::string path;
  /// Empty for the one named time, timestamp, start or the like.
  std::string time_column;
  /// The wanted columns, matched ignoring case, spaces, '-' and '_'.
  std::vector<std::string> columns;
  /// Of each wanted column.
  std::vector<Content> contents;
  /// "dmy", "mdy", "ymd", or empty to tell from the dates.
  std::string date_order;
  /// Of the first wanted columns: the words that stand for 0, 1 and so on, in any letter case. Empty for
  /// numbers.
  std::vector<std::vector<std::string>> words{};
};

/// The rows of a CSV file of calls, one at a time, in the forms of docs/csv.md.
class CallRecords {
 public:
  /// Checks the whole file, so that a fault anywhere in it is an InputError before anything is simulated.
  explicit CallRecords(const CallRecordFormat& format);
  CallRecords(const CallRecords&) = delete;
  CallRecords& operator=(const CallRecords&) = delete;

  bool has_column(std::size_t wanted) const { return columns_.at(wanted).has_value(); }
  const std::vector<std::string>& header() const { return table_.header(); }

  /// Moves to the next record, which at first is the first. False after the last.
  bool next();
  /// In nanoseconds. Plain seconds stand as they are; clock times and dates count from the first record.
  std::int64_t time() const { return time_; }
  /// NaN for an empty cell or an absent column.
  double value(std::size_t wanted) const { return values_.at(wanted); }

 private:
  void survey();
  void rewind();
  double word_in(std::size_t column, const std::vector<std::string>& words) const;

  CsvTable table_;
  std::vector<CallRecordFormat::Content> contents_;
  std::vector<std::vector<std::string>> words_;
  std::vector<std::optional<std::size_t>> columns_;
  CsvValues cells_;
  TimeColumn times_;
  std::int64_t time_ = 0;
  std::vector<double> values_;
};

}  // namespace telsim::detail
