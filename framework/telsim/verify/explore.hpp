#pragma once

#include <functional>
#include <optional>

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
  /// Leaves out the ways on which more timers than this fire while their call has a message under way.
  std::optional<int> early_timeouts{};
  /// Leaves out orders that cannot matter. The faults are the same without it.
  bool reduces = true;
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
  std::vector<Fault> faults;  ///< Those with the fewest early timeouts first, then by their ways' lengths.
  std::vector<std::string> bounds;    ///< What kept the search from being complete.
  std::vector<std::string> outcomes;  ///< Those that some way reaches.
  std::vector<std::string> unreached_outcomes{};
  std::vector<std::string> unreached_transitions{};  ///< Each with its place.
  /// Every way with up to this many was tried; nothing if the search did not even get through those with
  /// none.
  std::optional<int> early_timeouts{};
  bool has_all_orders = false;  ///< More early timeouts lead to nothing new.
  bool has_met_limit = false;   ///< Of states or of memory.

  bool is_complete() const { return bounds.empty(); }
};

/// Tries every way that a call can go: each random decision, each seizure failing or succeeding, and each
/// order of messages and running timers.
Exploration explore(const Spec& spec, const ExploreOptions& options = {});

}  // namespace telsim
