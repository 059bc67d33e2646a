#pragma once

#include <span>
#include <string_view>

#include "qpforge/recipe.hpp"

namespace qpforge::detail::recipe {

struct Preset {
  std::string_view name;
  std::string_view summary;
  /// Returns the preset's options, adapted to the options that the user gave.
  Recipe (*options)(const Recipe& given);
  /// The size that a recipe without -n gets. Only the overflow presets, whose point is their size, have one.
  std::optional<Index> n{};
};

std::span<const Preset> all_presets();
/// Throws InputError, with a suggestion, for an unknown name.
const Preset& preset_named(std::string_view name);

/// Checks the limits, adds the options of the preset, and clears those that are off. Throws InputError.
void apply_preset(Recipe& recipe);

}  // namespace qpforge::detail::recipe
