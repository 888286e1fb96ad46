#include <telsim/cli/command_line.hpp>

int main(int argc, char** argv) {
  return telsim::run_command_line(argc, argv);
}
