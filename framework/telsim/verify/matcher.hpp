#pragma once

#include <span>

#include <telsim/verify/scenario.hpp>

namespace telsim::detail {

struct Mismatch {
  Place place;
  std::string text;
};

/// Holds the signals that reached blocks against what a scenario expects. Every way of fitting them is
/// followed, and a mismatch tells of the one that got furthest.
std::optional<Mismatch> match(const std::vector<Expectation>& expected, std::span<const TraceEvent> arrivals,
                              Place scenario);

/// "LI -> AJ CALLIL"
std::string signal_text(const TraceEvent& event);

}  // namespace telsim::detail
