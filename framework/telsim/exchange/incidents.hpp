#pragma once

#include <map>

#include <telsim/exchange/part.hpp>
#include <telsim/exchange/results.hpp>

namespace telsim::detail {

/// Calls that end badly, calls that can never go on, and signals that have no transition.
class Incidents : RuntimePart {
 public:
  struct Tally {
    std::uint64_t count = 0;
    std::map<int, std::uint64_t> by_class;
    std::map<std::tuple<int, int, int, std::string>, Incident>
        kinds;  ///< By block, state, signal and detail.
  };

  using RuntimePart::RuntimePart;

  /// `stuck` is a block that is left outside its first state, if any is. Takes back the call's devices.
  void report_stall(Call& call, const Unit* stuck, int individual);
  void count_unhandled(const Message& message);
  /// For the end of a run: counts the calls that can never go on as stalled, and frees nothing for them.
  /// Each count replaces the one before.
  void count_deadlocks(bool is_traced = true);
  void reset_statistics() { stalls = deadlocks = unhandled = {}; }

  Tally stalls;
  Tally deadlocks;  ///< These calls are still there.
  Tally unhandled;

 private:
  /// The instance at which an incident is shown.
  struct Scene {
    const Unit* unit;
    int individual;
  };

  Scene last_scene_of(Call& call) const;
  Incident& count(Tally& tally, Scene scene, int state, int signal, Call* call, const std::string& detail);
  Incident& count_stall(Tally& tally, Call& call, Scene scene, const std::string& detail, bool is_traced);
  void count_deadlock(Call& call, const Message* waiting, bool is_traced);
};

}  // namespace telsim::detail
