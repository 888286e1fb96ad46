// Gathers events into rows, for a writer of one format.
#pragma once

#include <memory>

#include <telsim/charts/chart.hpp>
#include <telsim/charts/layout.hpp>

namespace telsim::detail {

/// One format of sequence chart.
class RowWriter {
 public:
  virtual ~RowWriter() = default;

  /// Whether it can take rows after those that `begin` was shown.
  virtual bool streams() const { return true; }
  /// Whether it needs to know when each message was sent.
  virtual bool shows_departures() const { return false; }
  /// `rows` are the first that will be written. The layout lasts until `end`.
  virtual void begin(ChartLayout& layout, const std::deque<ChartRow>& rows) = 0;
  virtual void write(const ChartRow& row) = 0;
  virtual void end() = 0;
};

/// The rows that are held back, to lay the chart out and to gather each message's notes.
inline constexpr std::size_t rows_held = 5000;

std::unique_ptr<Chart> chart_of_rows(std::unique_ptr<RowWriter> writer, const ChartOptions& options);

}  // namespace telsim::detail
