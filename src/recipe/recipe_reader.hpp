#pragma once

#include <string>
#include <vector>

#include "qpforge/recipe.hpp"
#include "recipe/option.hpp"
#include "text/config_file.hpp"

namespace qpforge::detail::recipe {

/// The recipe that a command line and a config file make together; the command line wins. It reads the vector files
/// that they name, looking for the config file's beside it first. The result is not yet resolved.
/// `given` holds more of the command line: vectors that are in memory. Throws InputError.
Recipe read_recipe(const std::vector<Option>& options, const std::vector<text::Setting>& command_line,
                   const std::vector<text::Setting>& config = {}, const std::string& config_path = "",
                   Recipe given = {});

}  // namespace qpforge::detail::recipe
