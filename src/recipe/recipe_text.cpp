#include "recipe/recipe_text.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <map>

#include "recipe/option.hpp"
#include "text/config_file.hpp"

namespace qpforge::detail::recipe {
namespace {

constexpr const char* stored_source = "the stored recipe";

}  // namespace

std::string recipe_text(const Recipe& resolved) {
  std::string text;
  for (const Option& option : all_options()) {
    const std::string_view name = option.older_name.empty() ? option.name : option.older_name;
    if (option.is_set(resolved)) text += fmt::format("{} = {}\n", name, option.text(resolved));
  }
  for (const auto& [name, value] : resolved.family_options) text += fmt::format("{} = {}\n", name, value + 0.0);
  return text;
}

std::string config_text(std::string_view stored,
                        const std::function<std::vector<double>(std::string_view)>& stored_vector) {
  std::string text;
  for (const auto& [name, value, line] : text::parse_config(stored, stored_source)) {
    if (value.starts_with('<') && !option_named(name).is_input()) {
      text += fmt::format("{} = [{}]\n", name, fmt::join(stored_vector(name), ", "));
    } else {
      text += fmt::format("{} = {}\n", name, value);
    }
  }
  return text;
}

std::string recipe_difference(std::string_view there, std::string_view here) {
  struct Values {
    std::string there = "not set";
    std::string here = "not set";
  };
  std::map<std::string, Values> options;
  for (const text::Setting& setting : text::parse_config(there, stored_source))
    options[setting.name].there = setting.value;
  for (const text::Setting& setting : text::parse_config(here, stored_source))
    options[setting.name].here = setting.value;
  std::vector<std::string> differences;
  for (const auto& [name, sides] : options) {
    if (sides.there != sides.here)
      differences.push_back(fmt::format("{} is {} there and {} here", name, sides.there, sides.here));
  }
  return fmt::format("{}", fmt::join(differences, "; "));
}

}  // namespace qpforge::detail::recipe
