#pragma once

#include "cli/command.hpp"

namespace qpforge::detail::cli {

/// Returns the command's own flags, and then those that all commands take.
std::vector<Flag> flags_of(const Command& command);

/// Returns the name as it is typed, such as "-n" or "--seed".
std::string spelling_of(const Flag& flag);

/// Throws InputError for an unknown, repeated or incomplete option, or for the wrong number of operands.
Arguments parse_arguments(const Command& command, const std::vector<std::string>& words);

}  // namespace qpforge::detail::cli
