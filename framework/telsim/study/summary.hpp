#pragma once

#include <telsim/exchange/results.hpp>
#include <telsim/exchange/spec.hpp>
#include <telsim/stats/tally.hpp>

namespace telsim {

/// A metric over the replications in which it had a value. NaN stands for what cannot be given.
struct Estimate {
  double mean = no_value;
  double ci95 = no_value;  ///< Half the width of the 95% interval.
};

struct Judgement {
  std::string requirement;
  /// Judged on the means. A requirement on a metric that has no observation is not met.
  bool is_met = false;
  /// False if the verdict changes within the metrics' intervals.
  bool is_clear = true;
  std::vector<std::size_t> metrics;  ///< Those that it names.
};

/// The replications of one spec, taken together in the order in which they are added.
class Summary {
 public:
  explicit Summary(Spec spec);

  void add(const RunResult& result);

  const Spec& spec() const { return spec_; }
  std::uint64_t replications() const { return duration_.count(); }
  /// The mean time measured.
  double duration() const { return duration_.mean(); }
  /// By its place in Spec::metric_names, or by its name.
  Estimate metric(std::size_t index) const;
  Estimate metric(std::string_view name) const;
  std::vector<Judgement> judgements() const;
  bool meets_requirements() const;
  /// Counted over all replications; the first call and time are from the first in which they occurred.
  const std::vector<Incident>& stalls() const { return stalls_; }
  const std::vector<Incident>& unhandled() const { return unhandled_; }

 private:
  Spec spec_;
  Tally duration_;
  std::vector<Tally> metrics_;
  std::vector<Incident> stalls_;
  std::vector<Incident> unhandled_;
};

}  // namespace telsim
