// Where the central processors' time goes.
#pragma once

#include <telsim/study/aggregate.hpp>

namespace telsim::detail {

/// Times are in seconds, and "per call" is over all the calls that ended, whatever their outcome.
struct CpProfile {
  struct Processor {
    std::string name;
    double load = 0;
    double periodic_load = 0;    ///< The part of it that is there without any calls.
    double per_call = no_value;  ///< Without the periodic work.
    double ceiling = no_value;   ///< The calls a second that would fill it, with this mix of outcomes.
  };
  struct Part {
    std::string name;
    std::string signal;  ///< Of the block `name`, in by_signal.
    double share = 0;    ///< Of the time of all central processors.
    double per_call = 0;
    double count = 0;  ///< Jobs, or calls of an outcome, in a replication.
    double each = 0;   ///< The time of one of those.

    std::string label() const { return signal.empty() ? name : name + " " + signal; }
  };

  std::vector<Processor> processors;  ///< The busiest first; none if no CP has worked.
  double per_call = no_value;         ///< On all of them.
  double ceiling = no_value;          ///< The lowest.
  /// False if calls started and ended at rates so different that figures per call are rough.
  bool is_steady = true;
  // The largest first.
  std::vector<Part> by_block;
  std::vector<Part> by_signal;
  std::vector<Part> by_outcome;
};

CpProfile cp_profile(const Summary& summary);

}  // namespace telsim::detail
