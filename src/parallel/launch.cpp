#include "parallel/launch.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <cstring>

#include "qpforge/errors.hpp"

namespace qpforge::detail::parallel {
namespace {

std::string_view launch_variable(const char* name) {
  const char* value = std::getenv(name);
  return value != nullptr ? value : "";
}

bool told_to_work_alone() { return launch_variable("QPFORGE_ALONE") == "1"; }

std::string name_of_mpi_library() {
  std::array<char, MPI_MAX_LIBRARY_VERSION_STRING> version{};
  int length = 0;
  MPI_Get_library_version(version.data(), &length);
  std::string name(version.data(), std::strcspn(version.data(), ",\n"));
  std::ranges::replace(name, '\t', ' ');
  return name;
}

bool under_a_launcher() {
  constexpr std::array marks{"OMPI_COMM_WORLD_SIZE", "PMIX_RANK", "PMI_RANK", "PMI_SIZE", "PALS_RANKID", "ALPS_APP_PE"};
  return std::ranges::any_of(marks, [](const char* name) { return std::getenv(name) != nullptr; });
}

}  // namespace

Launch::Launch(int& argc, char**& argv) : started_(under_a_launcher() && !told_to_work_alone()) {
  int granted = 0;
  if (started_) MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &granted);
  world_ = started_ ? std::make_unique<Communicator>(MPI_COMM_WORLD) : std::make_unique<Communicator>();
}

Launch::~Launch() {
  world_.reset();
  if (started_) MPI_Finalize();
}

void Launch::abort_all(int status) const {
  if (world_->size() > 1) MPI_Abort(MPI_COMM_WORLD, status);
}

void refuse_split_launch(const Communicator& world) {
  if (world.size() > 1 || told_to_work_alone()) return;
  // The innermost launcher counts: inside a job, mpirun starts its daemons through srun.
  for (const char* name : {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"}) {
    const std::string_view tasks = launch_variable(name);
    if (tasks.empty()) continue;
    if (tasks == "1") return;
    throw InputError(fmt::format(
        "the launcher started {0} separate one-rank programs, not one program of {0} ranks ({1}={0}). Use "
        "'srun --mpi=pmix' ('srun --mpi=list' shows the choices; MPICH takes pmi2), or the mpirun of the MPI that "
        "qpforge was built with ({2}). If each task is meant to work alone, set QPFORGE_ALONE=1",
        tasks, name, name_of_mpi_library()));
  }
}

}  // namespace qpforge::detail::parallel
