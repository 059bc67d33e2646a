#pragma once

#include "cli/command.hpp"
#include "qpforge/recipe.hpp"

namespace qpforge::detail::cli {

/// --config and one flag for each option of a recipe.
std::vector<Flag> recipe_flags();
/// The list of presets, for the help.
std::string family_and_preset_help();
/// The config file's options, overridden by the command line's. Collective: only the root reads the files.
Recipe recipe_from(const Arguments& arguments, const parallel::Communicator& world);

}  // namespace qpforge::detail::cli
