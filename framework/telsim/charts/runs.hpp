// The runs from which traces come.
#pragma once

#include <exception>
#include <functional>
#include <string>

#include <telsim/exchange/spec.hpp>
#include <telsim/exchange/trace.hpp>

namespace telsim::detail {

/// Sends one call from `source` through the idle system, until it ends. What shared blocks do of their own
/// accord is not shown. Returns why the call has not ended, or nothing if it has.
std::string trace_one_call(const Spec& spec, std::string_view source, Observer& observer,
                           std::uint64_t replication = 0);

/// Runs the spec's own traffic, as a replication does, or until `is_done` after an event.
void trace_traffic(const Spec& spec, std::uint64_t replication, Observer& observer,
                   const std::function<bool(const TraceEvent&)>& is_done = {});

/// What went wrong, without the place and the spec's line.
std::string headline_of(const std::exception& error);

}  // namespace telsim::detail
