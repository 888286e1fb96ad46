#pragma once

#include <telsim/exchange/results.hpp>
#include <telsim/exchange/spec.hpp>
#include <telsim/experiment/steady_state.hpp>
#include <telsim/study/judge.hpp>

namespace telsim::detail {

/// The replications of one spec, taken together in the order in which they are added.
class Summary {
 public:
  explicit Summary(Spec spec);

  void add(const RunResult& result, const std::vector<GrowingQueue>& growing = {});
  /// For `warmup: auto`: what was found, in nanoseconds.
  void set_warmup(std::int64_t warmup, bool is_settled);

  const Spec& spec() const { return spec_; }
  std::uint64_t replications() const { return duration_.count(); }
  /// In nanoseconds.
  std::int64_t warmup() const { return warmup_; }
  /// The mean time measured.
  double duration() const { return duration_.mean(); }
  /// By its place in Spec::metric_names, or by its name.
  Estimate metric(std::size_t index) const { return estimate_(metrics_.at(index)); }
  Estimate metric(std::string_view name) const;
  std::vector<Judgement> judgements() const;
  bool meets_requirements() const;
  /// Whether `run.precision` asks for no more replications.
  bool is_precise() const;
  /// Counted over all replications; the first call and time are from the first in which they occurred.
  const std::vector<Incident>& stalls() const { return stalls_; }
  const std::vector<Incident>& unhandled() const { return unhandled_; }
  /// Added up over all replications.
  const std::vector<CpUse>& cp_by_transition() const { return cp_by_transition_; }
  const std::vector<CpUse>& cp_by_outcome() const { return cp_by_outcome_; }
  const std::vector<Quantiles::Bin>& distribution(std::size_t measure) const {
    return distributions_.at(measure);
  }
  std::vector<GrowingQueue> growing_queues() const { return growth_.queues(); }
  /// A queue that keeps growing, a warm-up that did not end, a precision that was not reached, traffic that
  /// was not measured.
  std::vector<std::string> warnings() const;

 private:
  Spec spec_;
  std::int64_t warmup_;
  bool is_settled_ = true;
  Tally duration_;
  std::vector<Tally> metrics_;
  Estimator estimate_;
  Judge judge_;
  GrowthCount growth_;
  std::vector<Incident> stalls_;
  std::vector<Incident> unhandled_;
  std::vector<CpUse> cp_by_transition_;
  std::vector<CpUse> cp_by_outcome_;
  std::vector<std::vector<Quantiles::Bin>> distributions_;
};

}  // namespace telsim::detail
