#pragma once

#include <telsim/cli/program.hpp>

namespace telsim {

/// The whole command line of telsim, to be called from main. Returns the exit status.
int run_command_line(int argc, const char* const* argv, const Program& program = {});

}  // namespace telsim
