#pragma once

#include "cli/command.hpp"
#include "qpforge/recipe.hpp"

// What `generate` and `plant` share.
namespace qpforge::detail::cli {

std::vector<Flag> output_flags();

/// Writes the instance as those flags say, and reports on it. Collective, as `read_recipe` may be.
ExitStatus write_instance(const std::string& command, const Arguments& arguments, const parallel::Communicator& world,
                          const std::function<Recipe()>& read_recipe);

}  // namespace qpforge::detail::cli
