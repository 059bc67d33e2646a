#pragma once

#include <string>
#include <string_view>

#include "recipe/option.hpp"

// Applies the rules that the option table declares.
namespace qpforge::detail::recipe {

/// Gives `recipe` the options of `fallback` that it neither has nor replaces, as --q-nnz-per-row replaces --rotations.
void fill_from(const Recipe& fallback, Recipe& recipe);

/// Clears the controls that are set to do nothing, so that `--dense-rows 0` gives the same file as no such option.
void drop_idle_controls(Recipe& recipe);

/// Throws InputError, saying that the option "does not apply to" the `reason`.
[[noreturn]] void refuse_option(const Recipe& recipe, std::string_view name, std::string_view reason);

/// Calls refuse_option() for an option that applies nowhere in the scope.
void refuse_options_outside(Scope scope, const Recipe& recipe, std::string_view reason);

/// Throws InputError for a value outside its limits.
void check_limits(const Recipe& recipe);

/// Throws InputError for options that exclude each other, or that need another, whatever the sizes.
void check_conflicts(const Recipe& recipe, Scope scope);

/// An option with its value, as it is typed: "--rank 5".
std::string quoted_option(const Recipe& recipe, std::string_view name);

/// Throws InputError, naming both options.
[[noreturn]] void contradiction(const Recipe& recipe, std::string_view one, std::string_view other,
                                std::string_view reason);

}  // namespace qpforge::detail::recipe
