#include "recipe/recipe_reader.hpp"

#include <fmt/format.h>

#include <filesystem>
#include <map>

#include "qpforge/errors.hpp"
#include "recipe/conflicts.hpp"
#include "recipe/option.hpp"
#include "text/list_syntax.hpp"
#include "text/vector_file.hpp"

namespace qpforge::detail::recipe {
namespace {

/// Where a vector comes from. Reading waits until we know that no other option replaces it, and what its length is.
struct VectorSource {
  std::string value;  ///< A path, or a list in brackets.
  std::string place;  ///< The option, or the line of the config file, that a message about a list names.
};
using VectorSources = std::map<std::string, VectorSource>;

/// Returns the path of the file `value` in the config file's folder if it is there, and else `value` as it is.
std::string locate_file(const std::string& config_path, const std::string& value) {
  if (config_path.empty() || text::is_inline_list(value)) return value;
  const std::filesystem::path path = std::filesystem::path(config_path).parent_path() / value;
  std::error_code ignored;
  return std::filesystem::exists(path, ignored) ? path.string() : value;
}

Recipe parse_settings(const std::vector<Option>& options, const std::vector<text::Setting>& settings,
                      const std::string& config_path, VectorSources& sources, Recipe recipe = {}) {
  std::map<std::string_view, std::string> given;
  for (const auto& [name, value, line] : settings) {
    const std::string place = config_path.empty() ? "--" + name : fmt::format("{}, line {}", config_path, line);
    try {
      const Option& option = option_named(name, options);
      if (const std::string& earlier = given.try_emplace(option.name, value).first->second;
          !option.older_name.empty() && earlier != value) {
        throw InputError(
            fmt::format("{} and {} are one option, and it is given twice", option.name, option.older_name));
      }
      if (option.is_input() && !value.empty()) {
        option.parse(locate_file(config_path, value), recipe);
      } else if (option.vector() == nullptr || value.empty()) {
        option.parse(value, recipe);
      } else {
        (recipe.*option.vector()).emplace();
        sources.try_emplace(name, VectorSource{locate_file(config_path, value), place});
      }
    } catch (const InputError& error) {
      if (config_path.empty()) throw;
      throw InputError(fmt::format("{}: {}", place, error.what()));
    }
  }
  return recipe;
}

text::VectorRules rules_for(const std::string& name, const Recipe& recipe) {
  text::VectorRules rules{.name = name, .length = name == "lambda" ? recipe.m : recipe.n};
  // An equality's multiplier may be negative. If their count is not known yet, resolve_random() checks the signs.
  const bool may_have_equalities = recipe.equalities || recipe.dependent_equalities || recipe.repeated_equalities ||
                                   recipe.preset == "dependent-equalities";
  if (name == "eigenvalues" || (name == "lambda" && !may_have_equalities)) rules.nonnegative_from = 0;
  if (name == "lambda" && recipe.equalities && recipe.equalities->share == 0)
    rules.nonnegative_from = recipe.equalities->count;
  return rules;
}

}  // namespace

Recipe read_recipe(const std::vector<Option>& options, const std::vector<text::Setting>& command_line,
                   const std::vector<text::Setting>& config, const std::string& config_path, Recipe given) {
  VectorSources sources;
  Recipe recipe = parse_settings(options, command_line, "", sources, std::move(given));
  fill_from(parse_settings(options, config, config_path, sources), recipe);
  for (const auto& [name, source] : sources) {
    std::optional<UserVector>& entries = recipe.*option_named(name).vector();
    if (!entries || !entries->empty()) continue;  // The command line replaced this vector.
    const text::VectorRules rules = rules_for(name, recipe);
    entries = text::is_inline_list(source.value) ? text::parse_vector(source.value, source.place, rules)
                                                 : text::read_vector(source.value, rules);
  }
  return recipe;
}

}  // namespace qpforge::detail::recipe
