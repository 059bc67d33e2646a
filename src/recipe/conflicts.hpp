#pragma once

#include <string>
#include <string_view>

#include "recipe/option.hpp"

// Applies the rules that the option table declares.
namespace qpforge::detail::recipe {

/// Copies into `recipe` each option of `fallback`, unless `recipe` has that option or one that replaces it, as
/// --q-nnz-per-row replaces --rotations.
void fill_from(const Recipe& fallback, Recipe& recipe);

/// Clears the options that have their `off` value, so that `--dense-rows 0` gives the same file as no such option.
void clear_options_that_are_off(Recipe& recipe);

/// Throws InputError with the message "OPTION does not apply to REASON".
[[noreturn]] void refuse_option(const Recipe& recipe, std::string_view name, std::string_view reason);

/// Calls refuse_option() if the recipe has an option that applies nowhere in the scope.
void refuse_options_outside(Scope scope, const Recipe& recipe, std::string_view reason);

/// Throws InputError for a value outside its limits.
void check_limits(const Recipe& recipe);

/// Throws InputError for options that exclude each other, or for one that needs another. Conflicts that depend on
/// the sizes are left to the family.
void check_conflicts(const Recipe& recipe, Scope scope);

/// Returns an option with its value as it is typed, for a message: "--rank 5".
std::string quoted_option(const Recipe& recipe, std::string_view name);

/// Throws InputError with the message "ONE contradicts OTHER: REASON".
[[noreturn]] void refuse_contradiction(const Recipe& recipe, std::string_view one, std::string_view other,
                                       std::string_view reason);

}  // namespace qpforge::detail::recipe
