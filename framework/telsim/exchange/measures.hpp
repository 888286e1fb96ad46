#pragma once

#include <telsim/exchange/part.hpp>
#include <telsim/stats/quantiles.hpp>
#include <telsim/stats/tally.hpp>

namespace telsim::detail {

struct Measure {
  /// Of one limit that `within` asks about.
  struct ServiceLevel {
    std::uint64_t in_time = 0;
    std::uint64_t missed = 0;
  };

  Tally tally;
  Quantiles quantiles;
  std::vector<ServiceLevel> levels;
};

/// Observations, each of which also goes to the measures of its call's class and of its array of nodes.
class Measures : RuntimePart {
 public:
  explicit Measures(Runtime& runtime);

  const Measure& operator[](std::size_t index) const { return measures_[index]; }

  /// `call` may be null.
  void record(int index, double value, Call* call) { observe(index, value, call, none); }
  /// The same for a time that began at `since`, and has reached its end now.
  void record_since(int index, Nanoseconds since, Call* call) {
    observe(index, static_cast<double>(now() - since), call, since);
  }
  /// One that began at `since` will never reach its end. If it `is_excused`, as the wait for a pool is when
  /// another has granted, it has missed only the limits that have passed.
  void abandon(int index, Nanoseconds since, Call& call, bool is_excused = false);

  /// A signal of a call has reached its block, and may start or end measures.
  void on_arrival(const Message& message);
  void on_end(Call& call, bool has_stalled) {
    if (watches_ends_) [[unlikely]] {
      close(call, has_stalled);
    }
  }

  /// With the calls that are still on their way, but already past the limit. So each call counts at the
  /// moment that decides it, and one that never gets there is not left out.
  Measure::ServiceLevel service_level(int index, int limit) const;

  void reset_statistics();

 private:
  /// Calls `visit` with `index`, and with each further measure that gets what it gets of this call.
  template <class Visitor>
  void for_each_fed(int index, Call* call, const Visitor& visit) const;
  /// Calls `visit(index, design, since)` for each measure that has begun for the call, and has not ended.
  template <class Visitor>
  static void for_each_open(Call& call, const Visitor& visit);

  void observe(int index, double value, Call* call, Nanoseconds since);
  void close(Call& call, bool has_stalled);
  void count_misses_on_entry(Call& call, const Node& node);
  /// Whether a limit had passed already at the last reset, so that the miss belongs to the time before.
  bool was_missed_earlier(Nanoseconds since, double limit) const {
    return since != none && static_cast<double>(reset_at_ - since) >= limit;
  }

  std::vector<Measure> measures_;
  bool has_limits_ = false;
  bool watches_ends_ = false;
  Nanoseconds reset_at_ = -1;
};

}  // namespace telsim::detail
