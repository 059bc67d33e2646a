#include "cli/command.hpp"

namespace qpforge {

// Each is defined in the file of its name.

std::vector<Command> all_commands() { return {}; }

}  // namespace qpforge
