#include "parallel/launch.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <cstdlib>

#include "qpforge/errors.hpp"
#include "support/environment.hpp"

#ifndef QPFORGE_NO_MPI
#include "parallel/mpi.hpp"
#endif

namespace qpforge::detail::parallel {
namespace {

bool told_to_work_alone() { return support::environment_text("QPFORGE_ALONE") == "1"; }

bool is_any_set(std::initializer_list<const char*> names) {
  return std::ranges::any_of(names, [](const char* name) { return std::getenv(name) != nullptr; });
}

/// Whether this process looks like a command typed into 'srun -n 4 --pty bash'. Such a command inherits the variables
/// of a step of four tasks, but runs once, since only task 0 has the terminal. What a launcher starts from that shell
/// inherits SLURM_PTY_PORT too, and is told apart by its own task or by the variables of mpirun, Hydra, PALS or ALPS.
bool is_typed_into_slurm_shell() {
  const std::string task = support::environment_text("SLURM_PROCID");
  return is_any_set({"SLURM_PTY_PORT"}) && (task.empty() || task == "0") &&
         support::environment_text("SLURM_TASK_PID") != std::to_string(::getpid()) &&
         !is_any_set({"OMPI_COMM_WORLD_SIZE", "MPI_LOCALRANKID", "PALS_RANKID", "ALPS_APP_PE"});
}

#ifdef QPFORGE_NO_MPI

std::string split_launch_fault(std::string_view tasks, const char* variable) {
  return fmt::format(
      "it was started on {0} ranks ({1}={0}), but this qpforge is built without MPI, as pip and -DQPFORGE_MPI=OFF "
      "build "
      "it. For the MPI one, run tools/setup.sh in a checkout of qpforge and start its build/qpforge, or put that first "
      "on the PATH",
      tasks, variable);
}

}  // namespace

Launch::Launch(int&, char**&) : world_(std::make_unique<Communicator>()) {}
Launch::~Launch() = default;
void Launch::abort_all(int) const {}

#else

std::string split_launch_fault(std::string_view tasks, const char* variable) {
  return fmt::format(
      "the launcher started {0} separate one-rank programs, not one program of {0} ranks ({1}={0}). Use "
      "'srun --mpi=pmix' ('srun --mpi=list' shows the choices; MPICH takes pmi2), or the mpirun of the MPI that "
      "qpforge was built with ({2})",
      tasks, variable, name_of_mpi_library());
}

bool has_terminal() {
  const int terminal = ::open("/dev/tty", O_RDONLY | O_NONBLOCK | O_CLOEXEC);
  return terminal >= 0 && ::close(terminal) == 0;
}

bool wants_mpi() {
  // MPI would wait, in SLURM's interactive shell, for tasks that have ended. A script that a nested srun starts as its
  // task 0 has the same variables and must join the others, but it has no terminal.
  if (told_to_work_alone() || (is_typed_into_slurm_shell() && has_terminal())) return false;
  return is_any_set({"OMPI_COMM_WORLD_SIZE", "PMIX_RANK", "PMI_RANK", "PMI_SIZE", "PALS_RANKID", "ALPS_APP_PE"});
}

}  // namespace

Launch::Launch(int& argc, char**& argv) {
  int granted = 0;
  if (wants_mpi()) {
    // SIGPIPE from a message to a dead node would kill this rank, and the job would fail before SLURM saw the cause and
    // requeued it.
    std::signal(SIGPIPE, SIG_IGN);
    MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &granted);
  }
  int started = 0;
  MPI_Initialized(&started);
  world_ =
      started != 0 ? std::make_unique<Communicator>(make_transport(MPI_COMM_WORLD)) : std::make_unique<Communicator>();
}

Launch::~Launch() {
  world_.reset();
  int started = 0;
  MPI_Initialized(&started);
  if (started != 0) MPI_Finalize();
}

void Launch::abort_all(int status) const {
  if (world_->size() > 1) MPI_Abort(MPI_COMM_WORLD, status);
}

#endif

void refuse_split_launch(const Communicator& world) {
  if (world.size() > 1 || told_to_work_alone() || is_typed_into_slurm_shell()) return;
  // The innermost launcher counts: inside a job, mpirun starts its daemons through srun.
  for (const char* name : {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"}) {
    const std::string tasks = support::environment_text(name);
    if (tasks.empty()) continue;
    if (tasks == "1") return;
    throw InputError(split_launch_fault(tasks, name) + ". If each task is meant to work alone, set QPFORGE_ALONE=1");
  }
}

}  // namespace qpforge::detail::parallel
