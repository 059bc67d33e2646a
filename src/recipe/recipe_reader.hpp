#pragma once

#include <string>
#include <vector>

#include "qpforge/recipe.hpp"
#include "recipe/option.hpp"
#include "text/config_file.hpp"

namespace qpforge::detail::recipe {

/// Merges a command line and a config file into one recipe, in which the command line wins, and reads the vector
/// files that they name. A file that the config file names is looked for in the config file's folder first. `given`
/// holds vectors that are already in memory, which count as part of the command line. No preset or default is applied
/// yet. Throws InputError.
Recipe read_recipe(const std::vector<Option>& options, const std::vector<text::Setting>& command_line,
                   const std::vector<text::Setting>& config = {}, const std::string& config_path = "",
                   Recipe given = {});

}  // namespace qpforge::detail::recipe
