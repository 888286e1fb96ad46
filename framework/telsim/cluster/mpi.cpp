#include <telsim/cluster/mpi.hpp>

#include <dlfcn.h>

#include <climits>
#include <list>

#ifdef TELSIM_MPI_LIBRARY
#define OMPI_SKIP_MPICXX
#include <mpi.h>
#endif

#include <telsim/kernel/error.hpp>

namespace telsim::detail {

#ifdef OPEN_MPI

namespace {

void* load_library() {
  // The name is that of Open MPI 3 to 5, and finds the library of a cluster's own modules.
  for (const char* name : {"libmpi.so.40", TELSIM_MPI_LIBRARY}) {
    if (void* library = dlopen(name, RTLD_NOW | RTLD_GLOBAL)) {
      return library;
    }
  }
  throw InputError{std::string{"cannot load Open MPI: "} + dlerror() + "; add its folder to LD_LIBRARY_PATH"};
}

// A call that fails ends the whole job, with MPI's own message, so none is checked here.
class OpenMpi final : public Post {
 public:
  OpenMpi() {
    int provided = 0;
    find<decltype(&MPI_Init_thread)>("MPI_Init_thread")(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
  }

  ~OpenMpi() override {
    for (Outgoing& letter : outgoing_) {
      wait_(&letter.request, MPI_STATUS_IGNORE);
    }
    finalize_();
  }

  void send(int rank, std::string bytes) override {
    if (bytes.size() > INT_MAX) {
      throw Error{"a result of more than 2 GB cannot be sent between ranks"};
    }
    Outgoing& letter = outgoing_.emplace_back(Outgoing{std::move(bytes)});
    send_(letter.bytes.data(), static_cast<int>(letter.bytes.size()), byte_, rank, 0, world_,
          &letter.request);
  }

  std::optional<Letter> receive() override {
    outgoing_.remove_if([&](Outgoing& letter) {
      int is_sent = 0;
      test_(&letter.request, &is_sent, MPI_STATUS_IGNORE);
      return is_sent != 0;
    });
    int has_letter = 0;
    MPI_Status status;
    probe_(MPI_ANY_SOURCE, 0, world_, &has_letter, &status);
    if (has_letter == 0) {
      return std::nullopt;
    }
    int size = 0;
    count_(&status, byte_, &size);
    Letter letter{status.MPI_SOURCE, std::string(size, '\0')};
    receive_(letter.bytes.data(), size, byte_, letter.sender, 0, world_, MPI_STATUS_IGNORE);
    return letter;
  }

 private:
  struct Outgoing {
    std::string bytes;
    MPI_Request request{};
  };

  template <class Pointer>
  Pointer find(const char* name) const {
    void* symbol = dlsym(library_, name);
    if (symbol == nullptr) {
      throw InputError{std::string{"the MPI library has no "} + name + "; telsim needs Open MPI"};
    }
    return reinterpret_cast<Pointer>(symbol);
  }

  void* library_ = load_library();  // Never unloaded, since MPI leaves handlers behind.
  MPI_Comm world_ = find<MPI_Comm>("ompi_mpi_comm_world");
  MPI_Datatype byte_ = find<MPI_Datatype>("ompi_mpi_byte");
  decltype(&MPI_Finalize) finalize_ = find<decltype(finalize_)>("MPI_Finalize");
  decltype(&MPI_Isend) send_ = find<decltype(send_)>("MPI_Isend");
  decltype(&MPI_Test) test_ = find<decltype(test_)>("MPI_Test");
  decltype(&MPI_Wait) wait_ = find<decltype(wait_)>("MPI_Wait");
  decltype(&MPI_Iprobe) probe_ = find<decltype(probe_)>("MPI_Iprobe");
  decltype(&MPI_Get_count) count_ = find<decltype(count_)>("MPI_Get_count");
  decltype(&MPI_Recv) receive_ = find<decltype(receive_)>("MPI_Recv");
  std::list<Outgoing> outgoing_;
};

}  // namespace

std::unique_ptr<Post> open_post() {
  return std::make_unique<OpenMpi>();
}

#else

std::unique_ptr<Post> open_post() {
  throw InputError{"this program was built without Open MPI; install it and build anew, or leave out mpirun"};
}

#endif

}  // namespace telsim::detail
