// Running specs and commands from tests.
#pragma once

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <sstream>

#include <support/temp_folder.hpp>
#include <telsim/cli/command_line.hpp>
#include <telsim/interpreter/load.hpp>
#include <telsim/study/aggregate.hpp>
#include <telsim/study/single_run.hpp>

namespace support {

/// The first few replications of a spec.
inline telsim::detail::Summary simulate(const telsim::Spec& spec, int replications = 1) {
  telsim::detail::Summary summary{spec};
  for (int i = 0; i < replications; ++i) {
    summary.add(telsim::detail::run_replication(spec, i));
  }
  return summary;
}

struct Outcome {
  int status;
  std::string out;
  std::string err;
};

/// `telsim ARGUMENTS...`, within the test's own process.
inline Outcome telsim_command(const std::vector<std::string>& arguments, telsim::Program program = {}) {
  std::vector<const char*> argv{"telsim"};
  for (const std::string& argument : arguments) {
    argv.push_back(argument.c_str());
  }
  std::ostringstream out;
  std::ostringstream err;
  program.out = &out;
  program.err = &err;
  const int status = telsim::run_command_line(static_cast<int>(argv.size()), argv.data(), program);
  return {status, out.str(), err.str()};
}

}  // namespace support
