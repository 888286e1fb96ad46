#pragma once

namespace telsim::detail {

/// Indexes that follow each other.
struct Range {
  int first = 0;
  int count = 0;

  int end() const { return first + count; }
  bool contains(int index) const { return index >= first && index < end(); }
};

}  // namespace telsim::detail
