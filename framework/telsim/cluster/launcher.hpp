// What the environment says of the launcher that started this process. Nothing here loads MPI.
#pragma once

namespace telsim::detail {

struct Launch {
  int rank = 0;
  int size = 1;
};

/// This process's place among those that Open MPI's mpirun has started.
Launch launch();

/// Throws InputError if another launcher has started several processes, as each would do the whole study.
void refuse_other_launchers();

}  // namespace telsim::detail
