#include "cli/command.hpp"

namespace qpforge::detail::cli {

// Each is defined in the file of its name.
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

std::vector<Command> all_commands() {
  return {generate_command(), plant_command(), plan_command(),  suite_command(),  verify_command(),
          info_command(),     solve_command(), check_command(), import_command(), export_command()};
}

}  // namespace qpforge::detail::cli
