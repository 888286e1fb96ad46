#pragma once

#include <cstdint>
#include <set>
#include <string>

#include <telsim/exchange/trace.hpp>

namespace telsim::detail {

/// Which part of a trace is shown. An empty set allows everything.
struct TraceFilter {
  std::set<std::string, std::less<>> blocks;
  std::set<std::string, std::less<>> signals;
  Nanoseconds from = 0;
  Nanoseconds to = INT64_MAX;

  bool passes(const TraceEvent& event) const;
  /// Whatever its time.
  bool passes_by_name(const TraceEvent& event) const;
};

}  // namespace telsim::detail
