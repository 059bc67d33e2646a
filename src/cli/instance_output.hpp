#pragma once

#include "cli/command.hpp"
#include "qpforge/recipe.hpp"

// What `generate` and `plant` share.
namespace qpforge::detail::cli {

/// Returns the flags that say where and how the file is written. They are no part of the recipe.
std::vector<Flag> output_flags();

/// Writes the instance as the output flags say, and prints a report. All ranks call this, and each calls `read_recipe`.
ExitStatus write_instance(const std::string& command, const Arguments& arguments, const parallel::Communicator& world,
                          const std::function<Recipe()>& read_recipe);

}  // namespace qpforge::detail::cli
