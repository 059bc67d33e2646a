#include "parallel/launch.hpp"

#include <algorithm>
#include <array>
#include <cstdlib>

namespace qpforge {
namespace {

bool under_a_launcher() {
  constexpr std::array marks{"OMPI_COMM_WORLD_SIZE", "PMIX_RANK", "PMI_RANK", "PMI_SIZE", "PALS_RANKID", "ALPS_APP_PE"};
  return std::ranges::any_of(marks, [](const char* name) { return std::getenv(name) != nullptr; });
}

}  // namespace

Launch::Launch(int& argc, char**& argv) : started_(under_a_launcher()) {
  if (started_) MPI_Init(&argc, &argv);
  world_ = started_ ? std::make_unique<Communicator>(MPI_COMM_WORLD) : std::make_unique<Communicator>();
}

Launch::~Launch() {
  world_.reset();
  if (started_) MPI_Finalize();
}

void Launch::abort_all(int status) const {
  if (world_->size() > 1) MPI_Abort(MPI_COMM_WORLD, status);
}

}  // namespace qpforge
