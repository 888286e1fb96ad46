#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include <telsim/records/csv_table.hpp>
#include <telsim/records/csv_values.hpp>
#include <telsim/records/time_text.hpp>

namespace telsim::detail {

/// The times of a table's rows, with the dates from a column of their own if there is one.
class TimeColumn {
 public:
  /// Every name that marks a column as the time or the date.
  static std::vector<std::string> usual_names();
  /// The column with such a name, apart from those `taken`.
  static std::optional<std::size_t> find(const CsvTable& table,
                                         const std::vector<std::optional<std::size_t>>& taken);

  /// `date_order` is "dmy", "mdy", "ymd", or empty to tell from the dates.
  TimeColumn(const CsvTable& table, CsvValues& values, std::size_t column, const std::string& date_order);

  std::optional<std::size_t> date_column() const { return date_column_; }

  /// To be called on every row before the first read().
  void survey();
  /// The present row's time in nanoseconds: seconds as they stand, anything else from the first row.
  /// Throws if it is before the last one read.
  std::int64_t read();
  /// The next read() is of the first row again.
  void restart() { first_.reset(); }

 private:
  enum class Form { seconds, clock, date };

  struct Moment {
    Form form = Form::seconds;
    bool has_zone = false;
    /// The time under each DateOrder that is possible.
    std::array<std::optional<std::int64_t>, date_orders> readings;
  };

  std::optional<WrittenTime> written_in(std::size_t column) const;
  std::optional<WrittenDate> date_of_row(const std::optional<WrittenTime>& time) const;
  bool allows(const WrittenDate& date, int order) const;
  Moment read_moment() const;
  std::int64_t read_seconds() const;
  std::int64_t since_first(const Moment& moment) const;
  [[noreturn]] void reject_order(std::int64_t time) const;

  const CsvTable& table_;
  CsvValues& values_;
  std::size_t column_;
  std::optional<std::size_t> date_column_;
  bool named_as_date_;
  std::optional<int> given_order_;
  std::array<bool, date_orders> possible_orders_ = {true, true, true};
  std::optional<Moment> first_;
  std::int64_t last_time_ = 0;
  std::size_t last_line_ = 0;
};

}  // namespace telsim::detail
