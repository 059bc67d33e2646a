#include <fmt/format.h>
#include <malloc.h>

#include <algorithm>
#include <csignal>
#include <cstdio>
#include <nlohmann/json.hpp>

#include "cli/arguments.hpp"
#include "cli/help.hpp"
#include "cli/output.hpp"
#include "cli/stop_signals.hpp"
#include "parallel/launch.hpp"
#include "qpforge/errors.hpp"
#include "store/crash_handler.hpp"
#include "support/suggestion.hpp"
#include "text/byte_source.hpp"

namespace qpforge::detail::cli {

// Each command is defined in the file of its name.
Command generate_command();
Command plant_command();
Command plan_command();
Command suite_command();
Command verify_command();
Command info_command();
Command solve_command();
Command check_command();
Command import_command();
Command export_command();

namespace {

std::vector<Command> all_commands() {
  return {generate_command(), plant_command(), plan_command(),  suite_command(),  verify_command(),
          info_command(),     solve_command(), check_command(), import_command(), export_command()};
}

ExitStatus print_on_root(const std::string& text, const parallel::Communicator& world) {
  if (world.is_root()) fmt::print("{}", text);
  return exit_fine;
}

ExitStatus dispatch(std::vector<std::string> words, const parallel::Communicator& world) {
  const std::vector<Command> commands = all_commands();
  if (words.empty()) throw InputError("no command given\n\n" + program_help(commands));
  if (words[0] == "--version") return print_on_root("qpforge " QPFORGE_VERSION "\n", world);
  if (words[0] == "--help" || words[0] == "--help-all" || words[0] == "-h" || words[0] == "help") {
    if (words.size() == 1) return print_on_root(program_help(commands), world);
    words = {words[1], words[0] == "--help-all" ? "--help-all" : "--help"};
  }
  std::vector<std::string> names;
  for (const Command& command : commands) {
    names.push_back(command.name);
    if (command.name != words[0]) continue;
    const Arguments arguments = parse_arguments(command, {words.begin() + 1, words.end()});
    if (arguments.has("help-all")) return print_on_root(full_help(command), world);
    if (arguments.has("help")) return print_on_root(short_help(command), world);
    parallel::refuse_split_launch(world);
    return command.run(arguments, world);
  }
  const std::string hint = support::suggest_name(words[0], names);
  throw InputError(fmt::format("unknown command '{}'{}", words[0], hint.empty() ? "; see 'qpforge --help'" : hint));
}

ExitStatus status_of(const std::exception& error) {
  if (dynamic_cast<const InputError*>(&error) != nullptr) return exit_bad_input;
  if (dynamic_cast<const CheckFailed*>(&error) != nullptr) return exit_check_failed;
  if (dynamic_cast<const Interrupted*>(&error) != nullptr) return exit_resumable;
  return exit_resource;
}

ExitStatus run_program(const std::vector<std::string>& words, const parallel::Launch& launch) {
  try {
    const text::InterruptibleReading reading([] {
      if (stop_was_signalled()) throw Interrupted("stopped by a signal while an input was read");
    });
    const ExitStatus status = dispatch(words, launch.world());
    launch.world().run_together([] {
      if (std::fflush(stdout) != 0) throw ResourceError("cannot write to standard output");
    });
    return status;
  } catch (const std::exception& error) {
    // Our own errors reach every rank. Any other struck this rank alone, and the rest would wait for it.
    const bool shared = dynamic_cast<const Error*>(&error) != nullptr;
    const char* message = dynamic_cast<const std::bad_alloc*>(&error) != nullptr ? "out of memory" : error.what();
    const ExitStatus status = status_of(error);
    if (launch.world().is_root() || !shared) {
      std::fprintf(stderr, "qpforge: %s\n", message);
      if (std::ranges::count(words, "--json") > 0) print_json({{"error", message}, {"exit_status", status}});
      std::fflush(stdout);
    }
    if (!shared) launch.abort_all(status);
    return status;
  }
}

}  // namespace
}  // namespace qpforge::detail::cli

int main(int argc, char** argv) {
  qpforge::detail::store::hdf5::install_crash_handler(qpforge::detail::cli::exit_bad_input);
#ifdef __GLIBC__
  // Each block of rows allocates what the last one freed, so returning memory to the kernel only costs page faults.
  mallopt(M_MMAP_THRESHOLD, 4 << 20);
  mallopt(M_TRIM_THRESHOLD, 16 << 20);
#endif
  std::signal(SIGXFSZ, SIG_IGN);  // Past the file-size limit a write then fails, and the error is reported.
  // Signals are caught before MPI starts, which can take so long that a scheduler's signal comes first.
  const std::string_view command = argc > 1 ? argv[1] : "";
  if (command == "generate" || command == "plant") qpforge::detail::cli::catch_stop_signals();
  try {
    const qpforge::detail::parallel::Launch launch(argc, argv);
    return qpforge::detail::cli::run_program({argv + 1, argv + argc}, launch);
  } catch (const std::exception& error) {
    std::fprintf(stderr, "qpforge: %s\n", error.what());
    return qpforge::detail::cli::exit_resource;
  }
}
