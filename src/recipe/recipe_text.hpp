#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "qpforge/recipe.hpp"

namespace qpforge::detail::recipe {

/// Returns the `name = value` lines that a file stores for a resolved recipe. A user's vector appears as its hash.
std::string recipe_text(const Recipe& resolved);

/// Turns stored text into text that --config takes, by writing each user's vector out in full.
/// `stored_vector` is asked for "x", "lambda" or "eigenvalues".
std::string config_text(std::string_view stored,
                        const std::function<std::vector<double>(std::string_view)>& stored_vector);

/// Says how two stored recipes differ, as in "seed is 1 there and 2 here". The text is empty if they are equal.
std::string recipe_difference(std::string_view there, std::string_view here);

}  // namespace qpforge::detail::recipe
