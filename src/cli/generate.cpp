#include "cli/generate_report.hpp"
#include "cli/output.hpp"
#include "cli/progress.hpp"
#include "cli/recipe_flags.hpp"
#include "cli/stop_signals.hpp"
#include "qpforge/errors.hpp"
#include "support/atomic_file.hpp"

namespace qpforge::detail::cli {
namespace {

constexpr const char* generate_examples = R"(Examples:
  qpforge generate -n 1000 -o small.h5
  qpforge generate -n 5000 --family control --difficulty 5 -o control.h5
  qpforge generate -n 1e6 --method cholesky --bandwidth 10 -o banded.h5
  qpforge generate -n 500 --preset degenerate --seed 7 -o hard.h5
  mpirun -n 2 qpforge generate -n 1e7 -m 5e6 --rank 4e6 --eig-min 1 --eig-max 1e6 -o big.h5
  srun qpforge generate --config huge.cfg --resume -o huge.h5

The file is FILE.h5.partial until it is whole and verified. On Ctrl-C, SIGTERM or SIGUSR1 the run
records its progress and exits with 75; --resume goes on from there, also after a crash and on
any number of ranks. 'qpforge plan' takes the same recipe and predicts its size.
)";

ExitStatus run_generate(const Arguments& arguments, const parallel::Communicator& world) {
  const support::Stopwatch clock;
  const std::optional<std::string> output = arguments.value("output");
  if (!output) throw InputError("generate needs the name of the file to write: -o FILE.h5");
  const Recipe recipe = recipe_from(arguments, world);
  world.together([&] {
    for (const char* flag : {"config", "eigenvalues", "x", "lambda"}) {
      if (const auto input = arguments.value(flag); input && world.is_root())
        support::refuse_to_overwrite_input(*output, *input);
    }
  });

  GenerateReport report{.output = *output};
  ProgressDisplay progress(world.is_root());
  const auto warn = [&](const std::string& warning) {
    report.warnings.push_back(warning);
    if (world.is_root()) print_warning(warning);
  };
  report.run =
      generate::generate_to_file(recipe, *output, world,
                                 {.force = arguments.has("force"),
                                  .resume = arguments.has("resume"),
                                  .verify = !arguments.has("no-verify"),
                                  .wide_indices = arguments.has("wide-indices")},
                                 {.progress = progress.listener(), .warn = warn, .stop_requested = stop_was_signalled});
  progress.clear();
  report.seconds = clock.seconds();
  arguments.json() ? report.print_as_json(world) : report.print_summary(world);
  return exit_fine;
}

}  // namespace

Command generate_command() {
  std::vector<Flag> flags{
      {"output", "FILE.h5", "the instance file to write", 'o', "Output"},
      {"force", "", "overwrite the file, once the new one is good", 0, "Output"},
      {"resume", "", "go on where an earlier run of this recipe stopped, if there was one", 0, "Output"},
      {"no-verify", "", "do not read the file back to verify it", 0, "Output"},
      {"wide-indices", "", "store 64-bit column indices even where 32 bits would do", 0, "Output"}};
  for (Flag& flag : recipe_flags()) flags.push_back(std::move(flag));
  return {.name = "generate",
          .summary = "write an instance whose answer is known, and verify it",
          .flags = std::move(flags),
          .epilogue = family_and_preset_help() + '\n' + generate_examples,
          .run = run_generate};
}

}  // namespace qpforge::detail::cli
