#pragma once

#include "cli/command.hpp"

namespace qpforge::detail::cli {

/// Returns the text of `qpforge --help`, which lists the commands.
std::string program_help(const std::vector<Command>& commands);
/// Returns the text of --help: the command's purpose, its common options and some examples, on about one screen.
std::string short_help(const Command& command);
/// Returns the text of --help-all: every option under its heading, all examples, and the notes.
std::string full_help(const Command& command);
/// Lays out a term and its explanation in two columns, and wraps the explanation.
std::string help_entry(const std::string& term, const std::string& explanation);

}  // namespace qpforge::detail::cli
