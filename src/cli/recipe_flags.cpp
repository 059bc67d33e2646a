#include "cli/recipe_flags.hpp"

#include <fmt/ranges.h>

#include <cstring>

#include "cli/help.hpp"
#include "families/family_list.hpp"
#include "recipe/presets.hpp"
#include "recipe/recipe_reader.hpp"

namespace qpforge::detail::cli {
namespace {

Recipe read_on_root(const Arguments& arguments) {
  std::vector<text::Setting> command_line;
  for (const recipe::Option& option : families::recipe_options()) {
    const std::string name(option.name);
    if (const auto value = arguments.value(name)) command_line.push_back({name, *value, 0});
  }
  const auto config_path = arguments.value("config");
  return config_path ? recipe::read_recipe(families::recipe_options(), command_line, text::read_config(*config_path),
                                           *config_path)
                     : recipe::read_recipe(families::recipe_options(), command_line);
}

/// Sends the root's value of an option to all ranks: a vector as its bytes, and any other as text. A leading '='
/// marks an option that is set, and an empty message one that is not.
void broadcast_option(const recipe::Option& option, Recipe& recipe, const parallel::Communicator& world) {
  const auto vector = option.vector();
  std::string message;
  if (option.is_set(recipe) && vector != nullptr) {
    message.assign("=").append(reinterpret_cast<const char*>((recipe.*vector)->data()),
                               (recipe.*vector)->size() * sizeof(double));
  } else if (option.is_set(recipe)) {
    message = '=' + option.text(recipe);
  }
  world.broadcast(message);
  if (world.is_root() || message.empty()) return;
  if (vector == nullptr) return option.parse(std::string_view(message).substr(1), recipe);
  recipe::UserVector& entries = (recipe.*vector).emplace(message.size() / sizeof(double));
  if (!entries.empty()) std::memcpy(entries.data(), message.data() + 1, message.size() - 1);
}

}  // namespace

std::vector<Flag> recipe_flags(recipe::Scope scope) {
  std::vector<Flag> flags{
      {"config", "FILE",
       "read the recipe from a file of 'name = value' lines; options on the command line win over it"}};
  for (const recipe::OptionSection& section : recipe::option_sections()) {
    for (const recipe::Option& option : section.options) {
      flags.push_back({std::string(option.name), std::string(option.value), std::string(option.help), 0,
                       std::string(section.title), std::string(option.older_name),
                       option.is_common && option.applies_to_any(scope)});
    }
  }
  for (const recipe::Option& option : families::recipe_options()) {
    if (families::owners_of(option.name).empty()) continue;
    flags.push_back({std::string(option.name), std::string(option.value),
                     fmt::format("{}: {}", fmt::join(families::owners_of(option.name), ", "), option.help), 0,
                     "Options of the structured families, whose defaults depend on --difficulty"});
  }
  return flags;
}

std::string family_and_preset_help() {
  std::string text = "Families, for --family:\n";
  for (const families::FamilyKind& kind : families::all_families())
    text += help_entry(std::string(kind.name), std::string(kind.summary));
  text += "\nHard instances, ready as presets:\n";
  for (const recipe::Preset& preset : recipe::all_presets())
    text += help_entry(std::string(preset.name), std::string(preset.summary));
  return text;
}

Recipe read_recipe_flags(const Arguments& arguments, const parallel::Communicator& world) {
  Recipe recipe;
  world.run_together([&] {
    if (world.is_root()) recipe = read_on_root(arguments);
  });
  if (world.size() == 1) return recipe;
  for (const recipe::Option& option : families::recipe_options()) broadcast_option(option, recipe, world);
  return recipe;
}

}  // namespace qpforge::detail::cli
