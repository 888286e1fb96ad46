// All of telsim but Boost.MSM blocks, which are in <telsim/mixing/msm.hpp>. Link with telsim::telsim.
#pragma once

#include <telsim/cli/command_line.hpp>
#include <telsim/core.hpp>
#include <telsim/exchange/exchange.hpp>
#include <telsim/exchange/native.hpp>
#include <telsim/interpreter/load.hpp>
#include <telsim/mixing/actor.hpp>
#include <telsim/mixing/cp_task.hpp>
#include <telsim/verify/explore.hpp>
#include <telsim/verify/verify.hpp>

namespace telsim::detail {

/// Leads a user's program to the installation that it was compiled against, for "telsim:" paths.
[[gnu::used]] inline const char* const umbrella_header = __FILE__;

}  // namespace telsim::detail
