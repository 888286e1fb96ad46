#include <telsim/cluster/launcher.hpp>

#include <array>
#include <cstdlib>
#include <optional>

#include <fmt/format.h>

#include <telsim/kernel/error.hpp>

namespace telsim::detail {
namespace {

constexpr const char* ignore_launcher = "TELSIM_IGNORE_LAUNCHER";

/// A launcher, and the variables in which it tells a process its place.
struct Launcher {
  const char* name;
  const char* rank;
  const char* size;
};

/// The first that has set its size started this process: an mpirun reaches its machines through the
/// scheduler's launcher, whose variables it passes on. SLURM_NTASKS would not do, as a batch script has it
/// too.
constexpr std::array launchers_with_size{
    Launcher{"MVAPICH's launcher", "MV2_COMM_WORLD_RANK", "MV2_COMM_WORLD_SIZE"},
    Launcher{"a PMI launcher, such as MPICH's, Intel MPI's or srun,", "PMI_RANK", "PMI_SIZE"},
    Launcher{"jsrun", "JSM_NAMESPACE_RANK", "JSM_NAMESPACE_SIZE"},
    Launcher{"Flux", "FLUX_TASK_RANK", "FLUX_JOB_SIZE"},
    Launcher{"srun", "SLURM_PROCID", "SLURM_STEP_NUM_TASKS"}};

/// These give at most the number of processes on this machine, so the first rank may see no others.
constexpr std::array launchers_without_size{
    Launcher{"MPICH's or Intel MPI's launcher", "PMI_ID", "MPI_LOCALNRANKS"},
    Launcher{"Cray's launcher", "PALS_RANKID", "PALS_LOCAL_SIZE"}, Launcher{"aprun", "ALPS_APP_PE", nullptr},
    Launcher{"a PMIx launcher", "PMIX_RANK", nullptr}, Launcher{"a PMI launcher", "PMI_RANK", nullptr}};

std::optional<int> number_in(const char* variable) {
  const char* text = variable != nullptr ? std::getenv(variable) : nullptr;
  return text != nullptr && *text != '\0' ? std::optional{std::atoi(text)} : std::nullopt;
}

bool ignores_launcher() {
  const char* text = std::getenv(ignore_launcher);
  return text != nullptr && *text != '\0' && std::string_view{text} != "0";
}

std::optional<Launch> open_mpi_launch() {
  const std::optional<int> rank = number_in("OMPI_COMM_WORLD_RANK");
  const std::optional<int> size = number_in("OMPI_COMM_WORLD_SIZE");
  return rank && size ? std::optional{Launch{*rank, *size}} : std::nullopt;
}

/// `srun --pty` gives its shell to the first task alone. MPICH's launcher may be run from that shell.
bool is_in_slurm_shell() {
  return number_in("SLURM_PTY_PORT") && !number_in("MPI_LOCALNRANKS");
}

void refuse_if_one_of_several(const Launcher& launcher) {
  const bool has_others = number_in(launcher.size).value_or(1) > 1 && !is_in_slurm_shell();
  if (has_others || number_in(launcher.rank).value_or(0) > 0) {
    const char* variable = has_others ? launcher.size : launcher.rank;
    throw InputError{fmt::format(
        "{} has started several processes ({}={}), and each would do the whole study. Use Open MPI's mpirun, "
        "or one process with --jobs; if each has a study of its own, set {}=1",
        launcher.name, variable, number_in(variable).value_or(0), ignore_launcher)};
  }
}

}  // namespace

Launch launch() {
  return ignores_launcher() ? Launch{} : open_mpi_launch().value_or(Launch{});
}

void refuse_other_launchers() {
  if (ignores_launcher() || open_mpi_launch()) {
    return;
  }
  for (const Launcher& launcher : launchers_with_size) {
    if (number_in(launcher.size)) {
      refuse_if_one_of_several(launcher);
      break;
    }
  }
  for (const Launcher& launcher : launchers_without_size) {
    refuse_if_one_of_several(launcher);
  }
}

}  // namespace telsim::detail
