#include <telsim/records/time_column.hpp>

#include <algorithm>

#include <fmt/format.h>

#include <telsim/kernel/error.hpp>

namespace telsim::detail {
namespace {

std::vector<std::string> time_names() {
  return {"time",      "timestamp", "start",         "starttime",    "started",
          "startedat", "datetime",  "date/time",     "arrival",      "arrivaltime",
          "callstart", "timeofday", "startdatetime", "intervalstart"};
}

/// These count only where no column has a better name.
std::vector<std::string> weaker_time_names() {
  return {"t", "when", "from", "begin", "clock", "hour", "minute", "second", "seconds", "interval", "period"};
}

std::vector<std::string> date_names() {
  return {"date", "startdate", "calldate"};
}

bool is_digits(std::string_view cell, std::size_t count) {
  return cell.size() == count && take_digits(cell).size() == count;
}

/// 0830, 083000 or 08.30, which nobody writes for seconds.
bool is_clock_without_colons(std::string_view cell) {
  return cell.starts_with('0') && (is_digits(cell, 4) || is_digits(cell, 6) ||
                                   (cell.size() == 5 && cell[2] == '.' && is_digits(cell.substr(0, 2), 2)));
}

}  // namespace

std::vector<std::string> TimeColumn::usual_names() {
  std::vector<std::string> names;
  for (const std::vector<std::string>& some : {time_names(), weaker_time_names(), date_names()}) {
    names.insert(names.end(), some.begin(), some.end());
  }
  return names;
}

std::optional<std::size_t> TimeColumn::find(const CsvTable& table,
                                            const std::vector<std::optional<std::size_t>>& taken) {
  for (const std::vector<std::string>& names : {time_names(), weaker_time_names(), date_names()}) {
    if (const std::optional<std::size_t> column = table.find_any(names, "the time", taken)) {
      return column;
    }
  }
  return std::nullopt;
}

TimeColumn::TimeColumn(const CsvTable& table, CsvValues& values, std::size_t column,
                       const std::string& date_order)
    : table_(table),
      values_(values),
      column_(column),
      named_as_date_(table.heading(column).is_one_of(date_names())) {
  if (!named_as_date_) {
    date_column_ = table.find_any(date_names(), "the date");
  }
  if (!date_order.empty()) {
    const std::vector<std::string> orders = {"dmy", "mdy", "ymd"};
    const auto order = std::find(orders.begin(), orders.end(), lower_case(date_order));
    if (order == orders.end()) {
      throw InputError(
          fmt::format("'{}' is not an order for `dates`; choose from dmy, mdy, ymd", date_order));
    }
    given_order_ = order - orders.begin();
  }
}

std::optional<WrittenTime> TimeColumn::written_in(std::size_t column) const {
  const std::string& cell = table_.cell(column);
  const bool holds_dates = column == date_column_ || named_as_date_;
  if (holds_dates && is_digits(cell, 8)) {
    return parse_time(cell + "000000");
  }
  if (!holds_dates && date_column_) {
    const std::int64_t unit = table_.heading(column).unit;
    if (unit == one_hour && (is_digits(cell, 1) || is_digits(cell, 2))) {
      return parse_time(cell + ":00");
    }
    if (unit == 0 && is_digits(cell, 6)) {
      return parse_time(cell.substr(0, 2) + ':' + cell.substr(2, 2) + ':' + cell.substr(4));
    }
  }
  const std::optional<WrittenTime> time = parse_time(cell);
  if (!holds_dates && time && !time->clock && time->date->separator == '.' && time->date->short_year) {
    table_.fail(column, "may be a clock time or a date; write 08:30:00, or the year in full");
  }
  return time;
}

std::optional<WrittenDate> TimeColumn::date_of_row(const std::optional<WrittenTime>& time) const {
  if (!time || time->date || !date_column_) {
    return time ? time->date : std::nullopt;
  }
  const std::optional<WrittenTime> day = written_in(*date_column_);
  if (!day || !day->date) {
    table_.fail(*date_column_, "is not a date; give every row one, like 2024-03-01");
  }
  return day->date;
}

bool TimeColumn::allows(const WrittenDate& date, int order) const {
  if (!date.days[order]) {
    return false;
  }
  if (given_order_) {
    return order == *given_order_;
  }
  return possible_orders_[order] && (date.separator != '.' || order == day_month_year);
}

void TimeColumn::survey() {
  values_.survey(column_);
  const std::optional<WrittenDate> date = date_of_row(written_in(column_));
  if (!date) {
    return;
  }
  const std::array<bool, date_orders> left = {allows(*date, 0), allows(*date, 1), allows(*date, 2)};
  if (left == std::array<bool, date_orders>{}) {
    const bool is_real = date->days[0] || date->days[1] || date->days[2];
    table_.fail(written_in(column_)->date ? column_ : *date_column_,
                !is_real ? "is not a real date from 1899 to 2150; correct it"
                : given_order_
                    ? "is not a date in the order that `dates` gives; correct one of them"
                    : "has its day and month in another order than the dates above, or than d.m.y; "
                      "write all dates alike, and give `dates: dmy` or `dates: mdy`");
  }
  possible_orders_ = left;
}

std::int64_t TimeColumn::read_seconds() const {
  const Heading& heading = table_.heading(column_);
  const std::string& cell = table_.cell(column_);
  const std::optional<std::int64_t> seconds = values_.amount_of_time(column_);
  if (!seconds) {
    table_.fail(column_, "is not a time; write it like 90, 1.5min, 08:30:00 or 2024-03-01 08:30:00+01:00");
  }
  const bool has_unit = heading.unit != 0 || cell.back() > '9';
  if (!has_unit &&
      (named_as_date_ || heading.is_one_of({"interval", "period"}) || is_clock_without_colons(cell))) {
    table_.fail(
        column_,
        "may not be seconds; write it like 08:30:00 or 2024-03-01, or add a unit such as (s) to the heading");
  }
  // A spreadsheet counts days from 1900, and writes that number for a date that has lost its format.
  constexpr std::int64_t year_2000 = 36526;
  constexpr std::int64_t year_2050 = 54789;
  if (!has_unit && !first_ && *seconds >= year_2000 * one_second && *seconds < year_2050 * one_second) {
    table_.fail(column_,
                "may be seconds or a spreadsheet's number for a date; format the column as dates, or add (s) "
                "to the heading");
  }
  return *seconds;
}

TimeColumn::Moment TimeColumn::read_moment() const {
  Moment moment;
  const std::optional<WrittenTime> time = written_in(column_);
  if (!time) {
    moment.readings.fill(read_seconds());
    return moment;
  }
  const WrittenClock clock = time->clock.value_or(WrittenClock{});
  if (clock.minutes_first && table_.heading(column_).remark.find("m:ss") == std::string::npos) {
    table_.fail(
        column_,
        "has no hours, which a spreadsheet may have hidden; write h:mm:ss, or add (m:ss) to the heading");
  }
  const std::int64_t of_day =
      time->date ? clock.nanoseconds : values_.clock_value(column_, clock, clock.nanoseconds <= one_day);
  const std::optional<WrittenDate> date = date_of_row(time);
  moment.form = date ? Form::date : Form::clock;
  moment.has_zone = time->zone.has_value();
  if (date && of_day > 2 * one_day) {
    table_.fail(column_, "is not a time of day, though the row has a date; correct it");
  }
  for (int order = 0; order < date_orders; ++order) {
    if (!date || allows(*date, order)) {
      moment.readings[order] = (date ? *date->days[order] * one_day : 0) + of_day - time->zone.value_or(0);
    }
  }
  return moment;
}

/// Only differences count, so the order of day and month need not be known while it changes nothing.
std::int64_t TimeColumn::since_first(const Moment& moment) const {
  std::optional<std::int64_t> agreed;
  for (int order = 0; order < date_orders; ++order) {
    if (!moment.readings[order] || !first_->readings[order]) {
      continue;
    }
    const std::int64_t time = *moment.readings[order] - *first_->readings[order];
    if (agreed && time != *agreed) {
      table_.fail(written_in(column_)->date ? column_ : *date_column_,
                  fmt::format("is ambiguous: no date in the file shows which number is the day; give `dates: "
                              "{}` or `dates: {}`",
                              possible_orders_[day_month_year] ? "dmy" : "mdy",
                              order == month_day_year ? "mdy" : "ymd"));
    }
    agreed = time;
  }
  if (!agreed) {
    table_.fail("the file changed while it was being read; run again");
  }
  return *agreed;
}

std::int64_t TimeColumn::read() {
  const Moment moment = read_moment();
  if (!first_) {
    first_ = moment;
    last_time_ = 0;
  }
  if (moment.form != first_->form) {
    constexpr std::array<std::string_view, 3> forms = {"a number", "a clock time", "a date"};
    table_.fail(column_,
                fmt::format("is {}, but the first row has {}; write all times alike",
                            forms[static_cast<int>(moment.form)], forms[static_cast<int>(first_->form)]));
  }
  if (moment.has_zone != first_->has_zone) {
    table_.fail(column_, "cannot be compared with the first row; give every time a zone, or none");
  }
  const std::int64_t time = moment.form == Form::seconds ? *moment.readings[0] : since_first(moment);
  if (time < last_time_) {
    reject_order(time);
  }
  last_time_ = time;
  last_line_ = table_.line();
  return time;
}

void TimeColumn::reject_order(std::int64_t time) const {
  std::string_view remedy = "sort the rows by time, earliest first";
  if (first_->form == Form::clock && last_time_ - time > 11 * one_hour) {
    remedy = "if the clock passes midnight, add dates; otherwise sort the rows by time";
  } else if (first_->form == Form::date && !first_->has_zone && last_time_ - time <= one_hour &&
             last_time_ - time >= 30 * one_minute) {
    remedy = "sort the rows by time or, if summer time ended here, add zones such as +01:00";
  }
  table_.fail(column_, fmt::format("is earlier than the time on line {}; {}", last_line_, remedy));
}

}  // namespace telsim::detail
