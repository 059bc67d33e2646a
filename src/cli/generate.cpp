#include "cli/instance_output.hpp"
#include "cli/recipe_flags.hpp"

namespace qpforge::detail::cli {
namespace {

Help generate_help() {
  return {.purpose =
              "Write a convex quadratic program and its known answer to an HDF5 file, and then\n"
              "verify the file. The same options always give the same bytes.\n",
          .examples =
              "qpforge generate -n 1000 -o small.h5\n"
              "qpforge generate -n 5000 --family control --difficulty 5 -o control.h5\n"
              "qpforge generate -n 500 --preset degenerate --seed 7 -o hard.h5\n"
              "mpirun -n 2 qpforge generate -n 1e7 --eig-max 1e6 -o big.h5\n",
          .more_examples =
              "qpforge generate -n 1e6 --method cholesky --bandwidth 10 -o banded.h5\n"
              "qpforge generate -n 5000 --family portfolio --step 7 --drift 0.002 -o day7.h5\n"
              "srun qpforge generate --config huge.cfg --resume -o huge.h5\n",
          .notes = family_and_preset_help() + '\n' +
                   "The file is called FILE.h5.partial until it is complete and verified. On Ctrl-C,\n"
                   "SIGTERM or SIGUSR1 the run records its progress and exits with status 75.\n"
                   "--resume continues from there, also after a crash and on any number of ranks.\n"
                   "'qpforge plan' takes the same options, and predicts the size and the time.\n",
          .notes_topic = "the families and presets"};
}

}  // namespace

Command generate_command() {
  std::vector<Flag> flags = output_flags();
  for (Flag& flag : recipe_flags(recipe::Scope::generated)) flags.push_back(std::move(flag));
  return {.name = "generate",
          .summary = "write an instance whose answer is known, and verify it",
          .flags = std::move(flags),
          .help = generate_help(),
          .run = [](const Arguments& arguments, const parallel::Communicator& world) {
            return write_instance("generate", arguments, world, [&] { return read_recipe_flags(arguments, world); });
          }};
}

}  // namespace qpforge::detail::cli
