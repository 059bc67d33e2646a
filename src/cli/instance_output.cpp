#include "cli/instance_output.hpp"

#include "cli/generate_report.hpp"
#include "cli/output.hpp"
#include "cli/progress.hpp"
#include "cli/stop_signals.hpp"
#include "qpforge/errors.hpp"
#include "support/atomic_file.hpp"

namespace qpforge::detail::cli {

std::vector<Flag> output_flags() {
  return {{"output", "FILE.h5", "the instance file to write", 'o', "Output"},
          {"force", "", "overwrite the file, once the new one is good", 0, "Output"},
          {"resume", "", "go on where an earlier run of this recipe stopped, if there was one", 0, "Output"},
          {"no-verify", "", "do not read the file back to verify it", 0, "Output"},
          {"wide-indices", "", "store 64-bit column indices even where 32 bits would do", 0, "Output"}};
}

ExitStatus write_instance(const std::string& command, const Arguments& arguments, const parallel::Communicator& world,
                          const std::function<Recipe()>& read_recipe) {
  const support::Stopwatch clock;
  const std::optional<std::string> output = arguments.value("output");
  if (!output) throw InputError(command + " needs the name of the file to write: -o FILE.h5");
  const Recipe recipe = read_recipe();
  world.together([&] {
    for (const char* flag : {"config", "eigenvalues", "x", "lambda", "z"}) {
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

}  // namespace qpforge::detail::cli
