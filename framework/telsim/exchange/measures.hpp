#pragma once

#include <telsim/exchange/part.hpp>
#include <telsim/stats/quantiles.hpp>
#include <telsim/stats/tally.hpp>

namespace telsim::detail {

struct Measure {
  void record(double value) {
    tally.record(value);
    quantiles.record(value);
  }

  Tally tally;
  Quantiles quantiles;
};

class Measures : RuntimePart {
 public:
  explicit Measures(Runtime& runtime) : RuntimePart{runtime}, measures_(model_.measures.size()) {}

  Measure& operator[](std::size_t index) { return measures_[index]; }
  const Measure& operator[](std::size_t index) const { return measures_[index]; }
  /// A signal of a call has reached its block, and may start or end measures.
  void on_arrival(const Message& message);
  void reset_statistics() { measures_.assign(measures_.size(), {}); }

 private:
  std::vector<Measure> measures_;
};

}  // namespace telsim::detail
