#include "cli/command.hpp"

namespace qpforge {

// Each is defined in the file of its name.
Command export_command();

std::vector<Command> all_commands() { return {export_command()}; }

}  // namespace qpforge
