#pragma once

#include <telsim/explore/decisions.hpp>
#include <telsim/explore/world.hpp>
#include <telsim/verify/matcher.hpp>

namespace telsim::detail {

/// Runs one scenario: in the idle system, or in the order that it gives. It lives as long as its events are
/// used.
class Playback final : private Director, private Observer {
 public:
  Playback(Spec spec, const Scenario& scenario);
  ~Playback() override;

  /// Those of the scenario's calls.
  const std::vector<TraceEvent>& events() const { return events_; }
  std::vector<TraceEvent> arrivals() const;
  /// What kept it from running to its end as it was steered. A run-time error has its own place in its text.
  const std::vector<Mismatch>& mishaps() const { return mishaps_; }
  const std::optional<std::string>& error() const { return error_; }
  const DecisionLog& decisions() const { return log_; }
  const Runtime& runtime() const { return world_ ? world_->runtime() : *runtime_; }

 private:
  int decide(const Decision& decision) override;
  double draw(const Node& node, int stream, Distribution distribution, const DrawArguments& arguments,
              double natural) override;
  double draw_among(const Node& node, int stream, std::span<const double> candidates, bool are_all,
                    double natural) override;
  void on_call_made(Call& call) override;
  void on_call_gone(Call& call) override;
  void observe(const TraceEvent& event) override;

  std::optional<double> next_forced(const std::string& name);
  void inject(const Injection& injection);
  void run_in_time();
  void run_in_order();
  bool lets_time_pass();
  void check_steering();

  Spec spec_;
  const Scenario& scenario_;
  Simulation simulation_;
  std::unique_ptr<Runtime> runtime_;
  std::unique_ptr<Influence> influence_;
  std::unique_ptr<Sharing> sharing_;
  std::unique_ptr<World> world_;

  Call* first_call_ = nullptr;
  bool is_starting_ = false;
  bool is_past_end_ = false;
  std::set<const Call*> awaited_calls_;
  std::set<std::uint64_t> own_ids_;
  int calls_to_start_;
  std::size_t observed_ = 0;
  std::map<std::string, std::size_t> times_forced_;
  std::vector<bool> is_injected_;
  std::vector<TraceEvent> events_;
  std::vector<Mismatch> mishaps_;
  std::optional<std::string> error_;
  DecisionLog log_;
};

}  // namespace telsim::detail
