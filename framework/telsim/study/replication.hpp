#pragma once

#include <cstdint>
#include <functional>

#include <telsim/exchange/exchange.hpp>

namespace telsim {

struct ReplicationOptions {
  Observer* observer = nullptr;
  /// Called now and then with the part of the run that is done, from 0 to 1.
  std::function<void(double)> progress;
};

/// One run of a spec as its `run` section says: the warm-up, and then the duration that is measured.
/// Replications count from 0, and each follows from the seed and its own number alone.
RunResult run_replication(const Spec& spec, std::uint64_t replication,
                          const ReplicationOptions& options = {});

namespace detail {

/// Throws InputError if the run could never end, or if a source's file is at fault.
void check_runnable(const Model& model);

/// Throws InputError if a file of call records is at fault.
void check_call_records(const Model& model);

}  // namespace detail
}  // namespace telsim
