#pragma once

#include <functional>

#include <telsim/exchange/spec.hpp>

namespace telsim {

struct ExploreOptions {
  int calls = 1;
  /// Keeps to the declared times, instead of trying every order.
  bool timed = false;
  /// The source of the calls; empty for each in turn.
  std::string traffic;
  /// Those that the spec was loaded with, for the scenarios of its faults.
  std::vector<std::string> settings;
  std::size_t max_states = 2'000'000;
  /// The search ends when it has this many different faults.
  std::size_t max_faults = 10;
  /// Called now and then with the number of states so far.
  std::function<void(std::size_t)> progress;
};

struct Fault {
  enum class Kind : std::uint8_t { stall, leak, unhandled, error, deadlock, endless };

  Kind kind = Kind::stall;
  std::string text;      ///< Starts with the place in the spec, where there is one.
  std::string chart;     ///< The shortest way to it, as a signal ladder.
  std::string scenario;  ///< The same as an entry of `scenarios`, which verify replays.
};

struct Exploration {
  std::size_t states = 0;
  std::size_t steps = 0;
  std::vector<Fault> faults;          ///< Those with the shortest ways first.
  std::vector<std::string> bounds;    ///< What kept the search from being complete.
  std::vector<std::string> outcomes;  ///< Those that some way reaches.

  bool is_complete() const { return bounds.empty(); }
};

/// Tries every way that a call can go: each random decision, each seizure failing or succeeding, and each
/// order of messages and running timers.
Exploration explore(const Spec& spec, const ExploreOptions& options = {});

}  // namespace telsim
