#pragma once

#include <array>

#include "qpforge/recipe.hpp"
#include "qpforge/suite.hpp"

namespace qpforge::detail::suite {

inline constexpr std::array<std::string_view, 6> tiers{"tiny", "small", "medium", "large", "huge", "limits"};

const std::vector<SuiteInstance>& all_instances();

// The next two functions throw InputError, with a suggestion, for an unknown tier or name.
std::vector<SuiteInstance> instances_of(std::optional<std::string_view> tier);
const SuiteInstance& find_instance(std::string_view name);

/// Returns the options that a recipe's --instance stands for, or the recipe itself if it names no instance.
/// Throws InputError if it has another option beside --instance.
Recipe expand_instance(const Recipe& recipe);

}  // namespace qpforge::detail::suite
