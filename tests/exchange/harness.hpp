#pragma once

#include <support/catch.hpp>
#include <support/specs.hpp>

/// Runs a spec, and keeps its trace as text.
class Run final : public telsim::Observer {
 public:
  explicit Run(const std::string& text, const std::vector<std::string>& settings = {})
      : summary{telsim::parse_spec(text, settings)} {
    summary.add(telsim::run_replication(summary.spec(), 0, {.observer = this}));
  }

  void observe(const telsim::TraceEvent& event) override {
    std::ostringstream line;
    line << event.name << '@' << static_cast<double>(event.time) / 1e6;
    std::string& list = lists_[event.is_arrival() ? std::string{event.to} : std::string{name_of(event.kind)}];
    list += (list.empty() ? "" : " ") + line.str();
  }

  /// "NAME@MS ..." for what reached this block, or for the events of this kind.
  std::string seen(const std::string& block_or_kind) const {
    return lists_.contains(block_or_kind) ? lists_.at(block_or_kind) : "";
  }
  double operator[](const std::string& metric) const { return summary.metric(metric).mean; }

  telsim::Summary summary;

 private:
  std::map<std::string, std::string> lists_;
};

/// One central processor on which an instruction takes 1 ms, and one call at time 0 that sends GO to X.
inline const std::string one_call = R"(
processors: {CP: {kind: central, instruction_time: 1ms}}
traffic: {calls: {at: [0s], send: GO, to: X}}
)";

/// A last block, which takes any signal in no time.
inline const std::string log_block = "  LOG: {processor: none, states: {ready: {any: ignore}}}\n";
