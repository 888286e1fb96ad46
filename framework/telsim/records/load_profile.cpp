#include <telsim/records/load_profile.hpp>

#include <fmt/format.h>

#include <telsim/io/nearest.hpp>
#include <telsim/records/time_column.hpp>

namespace telsim::detail {
namespace {

constexpr std::size_t max_intervals = 10'000'000;

std::vector<std::string> count_names() {
  return {"calls",        "count",    "counts",  "callcount",   "attempts",
          "callattempts", "arrivals", "offered", "offeredcalls"};
}

std::size_t find_counts(const CsvTable& table, std::optional<std::size_t> time,
                        std::optional<std::size_t> date) {
  if (const std::optional<std::size_t> named = table.find_any(count_names(), "the counts")) {
    return *named;
  }
  for (const std::string& name : count_names()) {
    if (const std::optional<std::size_t> rate = table.find_rate(name)) {
      return *rate;
    }
  }
  std::vector<std::string> others;
  for (std::size_t column = 0; column < table.header().size(); ++column) {
    if (column != time && column != date && !table.header()[column].empty()) {
      others.push_back(table.header()[column]);
    }
  }
  if (others.size() != 1) {
    table.fail("no column is named calls or count, so say which holds the counts; " +
               suggest("calls", others));
  }
  return table.require(others[0]);
}

/// Either would pass for counts, and give a load that is wrong by a large factor.
void refuse_other_quantities(const CsvTable& table, std::size_t column) {
  const Heading& heading = table.heading(column);
  const std::string& name = table.header()[column];
  const auto has = [&](std::initializer_list<std::string_view> wanted) {
    return std::ranges::find_first_of(heading.words, wanted) != heading.words.end();
  };
  if (has({"erl", "erlang", "erlangs"}) || heading.remark == "e") {
    table.fail(fmt::format(
        "'{}' is traffic, not calls; divide it by the mean holding time, and head it calls/s", name));
  }
  const bool seems_rate = has({"rate"}) || (has({"per"}) && !has({"interval", "period", "row", "slot"})) ||
                          heading.key.ends_with("perhour") || heading.key.ends_with("persecond") ||
                          heading.key.ends_with("perminute");
  if (heading.per == 0 && seems_rate) {
    table.fail(fmt::format(
        "'{}' has no unit that is known; add (/s), (/min) or (/h), or head it calls if these are counts",
        name));
  }
}

/// Whether the first row has a clock time or a date there, as against a number or a label.
bool holds_clock_times(CsvTable& table, std::size_t column) {
  table.rewind();
  return table.next() && parse_time(table.cell(column));
}

/// The spacing of the rows, or 0 if there is only one.
std::int64_t read_spacing(CsvTable& table, TimeColumn& times, std::size_t column) {
  table.rewind();
  std::optional<std::int64_t> last;
  std::int64_t spacing = 0;
  while (table.next()) {
    const std::int64_t time = times.read();
    if (time == last) {
      table.fail(column, "is the same as in the row above; give each interval one row");
    }
    if (spacing != 0 && time - *last != spacing) {
      table.fail(column,
                 fmt::format("is {} s after the row above, but earlier rows are {} s apart; give every "
                             "interval a row, with 0 where there were no calls",
                             (time - *last) / 1e9, spacing / 1e9));
    }
    spacing = time - last.value_or(time);
    last = time;
  }
  return spacing;
}

}  // namespace

LoadProfile read_load_profile(const std::string& path, const std::string& column, std::int64_t interval,
                              const std::string& date_order) {
  std::vector<std::string> expected = TimeColumn::usual_names();
  for (const std::string& name : column.empty() ? count_names() : std::vector{column}) {
    expected.push_back(name);
  }
  CsvTable table(path, expected);
  CsvValues values(table);
  const std::optional<std::size_t> named =
      column.empty() ? std::nullopt : std::optional(table.require(column));
  const std::optional<std::size_t> time_column = TimeColumn::find(table, {named});
  std::optional<TimeColumn> times;
  if (time_column) {
    times.emplace(table, values, *time_column, date_order);
  } else if (interval == 0) {
    table.fail("no column is named time, timestamp or start; rename one, or give the interval");
  }
  const std::size_t counts =
      named ? *named : find_counts(table, time_column, times ? times->date_column() : std::nullopt);
  refuse_other_quantities(table, counts);
  // With an interval given, times still show a row that is missing or out of order.
  if (times && interval != 0 && !holds_clock_times(table, *time_column)) {
    times.reset();
  }

  table.rewind();
  for (std::size_t rows = 0; table.next(); ++rows) {
    if (rows == max_intervals) {
      table.fail(fmt::format("a profile has at most {} intervals; use longer ones", max_intervals));
    }
    if (!times && table.starts_with_total()) {
      table.fail("this row may be a total and not an interval; remove it, or give it another label");
    }
    values.survey(counts);
    if (times) {
      times->survey();
    }
  }

  LoadProfile profile{interval, {}};
  table.rewind();
  while (table.next()) {
    profile.counts.push_back(values.count(counts));
  }
  if (profile.counts.empty()) {
    table.fail("there are no counts below the header; is it the right file?");
  }
  const std::int64_t spacing = times ? read_spacing(table, *times, *time_column) : 0;
  if (interval == 0) {
    if (spacing == 0) {
      table.fail("one row does not show how long an interval is; give the interval");
    }
    profile.interval = spacing;
  }
  if (const std::int64_t per = table.heading(counts).per; per != 0) {
    for (double& count : profile.counts) {
      count *= static_cast<double>(profile.interval) / static_cast<double>(per);
    }
  }
  return profile;
}

}  // namespace telsim::detail
