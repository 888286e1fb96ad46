// Traces as sequence charts, and in formats for other programs.
#pragma once

#include <string>

#include <telsim/charts/filter.hpp>
#include <telsim/charts/palette.hpp>

namespace telsim::detail {

struct ChartOptions {
  std::string title;
  TraceFilter filter;
  /// Shows each step's delay, waiting and running.
  bool splits_time = false;
  /// Of text. A ladder that does not fit becomes a list.
  std::size_t width = 110;
  Palette palette;
};

/// Writes events as they come, in bounded memory. It keeps its own copies of their names.
class Chart : public Observer {
 public:
  /// Writes what is left and closes the chart. `remark` says why the trace ends early, if it does.
  virtual void finish(std::string_view remark) = 0;
  /// After finish: the steps for which a format that must be laid out whole had no room.
  virtual std::uint64_t steps_left_out() const { return 0; }
};

}  // namespace telsim::detail
