#pragma once

#include "cli/command.hpp"

namespace qpforge::detail::cli {

std::string program_help(const std::vector<Command>& commands);
std::string command_help(const Command& command);
/// A term and its explanation in two columns, wrapped.
std::string help_entry(const std::string& term, const std::string& explanation);

}  // namespace qpforge::detail::cli
