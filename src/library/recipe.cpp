#include "qpforge/recipe.hpp"

#include "families/family_list.hpp"
#include "recipe/recipe_reader.hpp"

namespace qpforge {

Recipe parse_recipe(std::string_view text) {
  const std::string source = "the recipe";
  return detail::recipe::read_recipe(detail::families::recipe_options(), {}, detail::text::parse_config(text, source),
                                     source);
}

Recipe read_recipe(const std::filesystem::path& path) {
  return detail::recipe::read_recipe(detail::families::recipe_options(), {}, detail::text::read_config(path), path);
}

}  // namespace qpforge
