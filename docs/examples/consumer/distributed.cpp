// Run under mpirun. The library works on whichever communicator it is given: here, each half of the ranks has its own.
#include <iostream>
#include <qpforge/qpforge.hpp>
#include <string>

namespace {

bool work_as_team(MPI_Comm team, const std::string& path) {
  int rank = 0;
  MPI_Comm_rank(team, &rank);

  // Each rank builds rows of an instance that no disk could hold, with no file and no messages.
  qpforge::Generator generator({.n = 1'000'000'000'000});
  const qpforge::Index first = generator.n() / 2 + rank * qpforge::Index{1000};
  const qpforge::VariableRows mine = generator.variables({first, first + 1000});

  // The team writes one file together, verifies it together, and grades an answer: here, the file's own.
  qpforge::generate_file({.n = 10'000}, path, team, {.verify = false});
  const bool passed = qpforge::verify(path, team).passed() && qpforge::check(path, path, team).passed();
  if (rank == 0) std::cout << mine.Q.rows() << " rows of " << mine.Q.cols() << " columns; wrote " << path << std::endl;
  return passed;
}

}  // namespace

int main(int argc, char** argv) {
  MPI_Init(&argc, &argv);
  int rank = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm team = MPI_COMM_NULL;
  MPI_Comm_split(MPI_COMM_WORLD, rank % 2, rank, &team);
  bool passed = false;
  try {
    passed = work_as_team(team, "team-" + std::to_string(rank % 2) + ".h5");
  } catch (const qpforge::Error& error) {
    std::cerr << error.what() << '\n';
  }
  MPI_Comm_free(&team);
  MPI_Finalize();
  return passed ? 0 : 1;
}
