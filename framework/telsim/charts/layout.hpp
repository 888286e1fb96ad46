#pragma once

#include <deque>
#include <map>

#include <telsim/charts/row.hpp>

namespace telsim::detail {

/// The lifelines from left to right, and how times and calls are written.
class ChartLayout {
 public:
  /// From the first rows of a trace: sources, the caller, the blocks, regional processors, the called.
  ChartLayout(const std::deque<ChartRow>& rows, bool is_whole);

  const std::vector<std::string>& lifelines() const { return lifelines_; }
  std::optional<std::size_t> find(const std::string& party) const;
  /// Puts a party that is new to the right of the others. Returns its place.
  std::size_t add(const std::string& party);
  bool is_regional(std::size_t lifeline) const {
    return lifeline >= first_regional_ && lifeline < end_regional_;
  }
  bool is_block(std::size_t lifeline) const { return lifeline >= first_block_ && lifeline < first_regional_; }

  /// In seconds, without the unit.
  std::string time_text(Nanoseconds time) const;
  /// Whether there is more than one.
  bool shows_calls() const { return shows_calls_; }

 private:
  std::vector<std::string> lifelines_;
  std::map<std::string, std::size_t> places_;
  std::size_t first_block_ = 0;
  std::size_t first_regional_ = 0;
  std::size_t end_regional_ = 0;
  bool needs_nanoseconds_ = false;
  bool shows_calls_ = false;
};

}  // namespace telsim::detail
