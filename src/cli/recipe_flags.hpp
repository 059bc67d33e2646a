#pragma once

#include "cli/command.hpp"
#include "qpforge/recipe.hpp"
#include "recipe/option.hpp"

namespace qpforge::detail::cli {

/// Returns --config and one flag for each option of a recipe. A flag is common only if it applies within `scope`.
std::vector<Flag> recipe_flags(recipe::Scope scope);
/// Returns the lists of families and of presets, for --help-all.
std::string family_and_preset_help();
/// Reads the recipe from the config file and the command line, which wins. Collective: only the root reads files.
Recipe read_recipe_flags(const Arguments& arguments, const parallel::Communicator& world);

}  // namespace qpforge::detail::cli
