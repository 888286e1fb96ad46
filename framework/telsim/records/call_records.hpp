#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <vector>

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
};

/// The rows of a CSV file of calls, one at a time, in the forms of docs/csv.md.
class CallRecords {
 public:
  /// Checks the whole file, so that a fault anywhere in it is an InputError before anything is simulated.
  explicit CallRecords(const CallRecordFormat& format);
  CallRecords(CallRecords&&) noexcept;
  CallRecords& operator=(CallRecords&&) noexcept;
  ~CallRecords();

  bool has_column(std::size_t wanted) const;
  const std::vector<std::string>& header() const;

  /// Moves to the next record, which at first is the first. False after the last.
  bool next();
  /// In nanoseconds. Plain seconds stand as they are; clock times and dates count from the first record.
  std::int64_t time() const;
  /// NaN for an empty cell or an absent column.
  double value(std::size_t wanted) const;

 private:
  struct Reader;

  std::unique_ptr<Reader> reader_;
};

}  // namespace telsim::detail
