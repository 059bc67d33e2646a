#pragma once

#include <span>
#include <string_view>

#include "qpforge/recipe.hpp"

namespace qpforge::detail::recipe {

struct Preset {
  std::string_view name;
  std::string_view summary;
  /// Its options, fitted to what the user gave: n at least.
  Recipe (*options)(const Recipe& given);
};

std::span<const Preset> all_presets();
/// Throws InputError, with a suggestion, for an unknown name.
const Preset& preset_named(std::string_view name);

}  // namespace qpforge::detail::recipe
