#pragma once

#include <telsim/exchange/results.hpp>
#include <telsim/exchange/spec.hpp>
#include <telsim/study/growth.hpp>
#include <telsim/study/judge.hpp>

namespace telsim::detail {

/// What the replications say of the requirements as a whole.
struct Assessment {
  enum class Verdict : std::uint8_t { pass, undecided, fail };

  Verdict verdict = Verdict::pass;
  std::vector<Judgement> judgements;
  /// A backlog that grows without end, because of which no requirement is met.
  std::string endless;
  /// Why even the requirements that are met by a wide margin are not clear.
  std::vector<std::string> doubts;
};

/// "pass"
std::string_view name_of(Assessment::Verdict verdict);

/// The replications of one spec, taken together in the order in which they are added.
class Summary {
 public:
  explicit Summary(Spec spec);

  void add(const RunResult& result, const std::vector<GrowingQueue>& growing = {});
  /// From now on, keeps each replication's own values too.
  void keep_values() { values_.emplace(); }
  /// A replication to run on past its end, if the verdict depends on whether a backlog levels off.
  std::optional<std::uint64_t> to_follow_up() const;
  void add_fates(std::uint64_t replication, const std::vector<BacklogFate>& fates) {
    backlogs_.add_fates(replication, fates);
  }
  /// For `warmup: auto`: what was found, in nanoseconds.
  void set_warmup(std::int64_t warmup, bool is_settled);

  const Spec& spec() const { return spec_; }
  std::uint64_t replications() const { return duration_.count(); }
  /// In nanoseconds.
  std::int64_t warmup() const { return warmup_; }
  /// The mean time measured.
  double duration() const { return duration_.mean(); }
  /// By its place in Spec::metric_names, or by its name.
  Estimate metric(std::size_t index) const { return pooled_.estimate(index); }
  Estimate metric(std::string_view name) const;
  const Pooled& pooled() const { return pooled_; }
  /// By replication, and then by metric; nothing unless they were asked for.
  const std::optional<std::vector<std::vector<double>>>& values() const { return values_; }
  Assessment assess() const;
  std::vector<Judgement> judgements() const { return assess().judgements; }
  bool meets_requirements() const;
  /// Whether `run.precision` asks for no more replications.
  bool is_precise() const;
  /// In all replications.
  std::uint64_t stalled_calls() const;
  bool has_deadlock() const;
  /// Counted over all replications; the first call and time are from the first in which they occurred.
  const std::vector<Incident>& stalls() const { return stalls_; }
  const std::vector<Incident>& unhandled() const { return unhandled_; }
  /// Added up over all replications.
  const std::vector<CpUse>& cp_by_transition() const { return cp_by_transition_; }
  const std::vector<CpUse>& cp_by_outcome() const { return cp_by_outcome_; }
  const std::vector<Quantiles::Bin>& distribution(std::size_t measure) const {
    return pooled_.distribution(measure);
  }
  std::vector<GrowingQueue> growing_queues() const { return backlogs_.growing(); }
  /// All that makes the figures less than they seem: stalled calls, a growing queue, a warm-up that did not
  /// end, a precision that was not reached, too few observations, traffic that was not measured.
  std::vector<std::string> warnings() const;

 private:
  std::string stall_warning() const;
  std::string percentile_warning() const;
  std::string precision_warning_for(const Precision& goal) const;

  Spec spec_;
  std::int64_t warmup_;
  bool is_settled_ = true;
  Tally duration_;
  Pooled pooled_;
  std::vector<Pooled> windows_;  // For the requirements with `each`.
  std::optional<std::vector<std::vector<double>>> values_;
  GrowthRecord backlogs_;
  std::vector<std::string> unseen_;  // In every replication.
  std::vector<Incident> stalls_;
  std::vector<Incident> unhandled_;
  std::vector<CpUse> cp_by_transition_;
  std::vector<CpUse> cp_by_outcome_;
};

}  // namespace telsim::detail
