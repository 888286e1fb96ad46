// Alone in its file, so that the linker takes it only for a model without a main of its own.
#include <initializer_list>

#include "csim_calls.h"
#include "errors.hpp"

// A model's sim may take the arguments or leave them, and in C++ it may lack extern "C".
[[gnu::weak]] void sim_in_c(int, char**) asm("sim");
[[gnu::weak]] void sim_without_arguments(int, char**) asm("_Z3simv");
[[gnu::weak]] void sim_with_arguments(int, char**) asm("_Z3simiPPc");
[[gnu::weak]] void sim_with_const_arguments(int, char**) asm("_Z3simiPPKc");

int main(int argc, char** argv) {
  proc_csim_args(&argc, &argv);
  for (const auto sim : {&sim_in_c, &sim_without_arguments, &sim_with_arguments, &sim_with_const_arguments}) {
    if (sim != nullptr) {
      sim(argc, argv);
      conclude_csim();
      return 0;
    }
  }
  telsim::csim::fail("the program has neither sim nor main; define one in an object file, not in an archive");
}
