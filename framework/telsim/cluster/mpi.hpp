// The little of MPI that is needed. Open MPI is loaded only under mpirun, so no program depends on it.
#pragma once

#include <memory>
#include <optional>
#include <string>

namespace telsim::detail {

struct Letter {
  int sender;
  std::string bytes;
};

/// From MPI_Init to MPI_Finalize, on one thread. Letters from one rank arrive in order.
class Post {
 public:
  virtual ~Post() = default;

  /// Neither waits. A letter travels on during later calls of receive.
  virtual void send(int rank, std::string bytes) = 0;
  virtual std::optional<Letter> receive() = 0;
};

/// Throws InputError if telsim was built without MPI, or the library is missing.
std::unique_ptr<Post> open_post();

}  // namespace telsim::detail
