#include "cli/instance_output.hpp"
#include "cli/recipe_flags.hpp"

namespace qpforge::detail::cli {
namespace {

constexpr const char* generate_examples = R"(Examples:
  qpforge generate -n 1000 -o small.h5
  qpforge generate -n 5000 --family control --difficulty 5 -o control.h5
  qpforge generate -n 1e6 --method cholesky --bandwidth 10 -o banded.h5
  qpforge generate -n 500 --preset degenerate --seed 7 -o hard.h5
  qpforge generate -n 5000 --family portfolio --step 7 --drift 0.002 -o day7.h5
  mpirun -n 2 qpforge generate -n 1e7 -m 5e6 --rank 4e6 --eig-min 1 --eig-max 1e6 -o big.h5
  srun qpforge generate --config huge.cfg --resume -o huge.h5

The file is FILE.h5.partial until it is whole and verified. On Ctrl-C, SIGTERM or SIGUSR1 the run
records its progress and exits with 75; --resume goes on from there, also after a crash and on
any number of ranks. 'qpforge plan' takes the same recipe and predicts its size.
)";

}  // namespace

Command generate_command() {
  std::vector<Flag> flags = output_flags();
  for (Flag& flag : recipe_flags()) flags.push_back(std::move(flag));
  return {.name = "generate",
          .summary = "write an instance whose answer is known, and verify it",
          .flags = std::move(flags),
          .epilogue = family_and_preset_help() + '\n' + generate_examples,
          .run = [](const Arguments& arguments, const parallel::Communicator& world) {
            return write_instance("generate", arguments, world, [&] { return recipe_from(arguments, world); });
          }};
}

}  // namespace qpforge::detail::cli
