#pragma once

#include <array>
#include <span>
#include <string_view>

#include "qpforge/recipe.hpp"

namespace qpforge::detail::families {

/// The options that apply to a user's problem.
inline constexpr std::array<std::string_view, 15> twin_options{
    "problem",      "near",   "round",  "copies",        "linking-rows",  "seed",  "step",
    "drift",        "preset", "active", "active-bounds", "weakly-active", "slack", "multiplier-decades",
    "slack-decades"};

/// The last of them steer a drawn optimum, and so do not go with --near.
inline constexpr auto drawn_twin_options = std::span(twin_options).last<6>();

/// All that can be checked before the problem is read, with the preset applied. Throws InputError.
Recipe checked_for_twin(Recipe recipe);

/// Of a recipe whose problem has been read. Throws InputError.
Recipe resolve_twin(Recipe recipe);

}  // namespace qpforge::detail::families
