#pragma once

#include <support/traced_run.hpp>

using support::Kind;
using support::TracedRun;

inline TracedRun run_of(const std::string& text, const std::vector<std::string>& settings = {}) {
  return TracedRun{telsim::parse_spec(text, settings)};
}

/// One central processor on which an instruction takes 1 ms, and one call at time 0 that sends GO to X.
inline const std::string one_call = R"(
processors: {CP: {kind: central, instruction_time: 1ms}}
traffic: {calls: {at: [0s], send: GO, to: X}}
)";

/// A last block, which takes any signal in no time.
inline const std::string log_block = "  LOG: {processor: none, states: {ready: {any: ignore}}}\n";
