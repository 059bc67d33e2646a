#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "qpforge/recipe.hpp"

namespace qpforge::detail::recipe {

/// The `name = value` lines that a file stores for a resolved recipe. A user's vector stands there as its hash.
std::string recipe_text(const Recipe& resolved);

/// Turns stored text into text that --config takes, by writing each user's vector out in full.
/// `stored_vector` is asked for "x", "lambda" or "eigenvalues".
std::string config_text(std::string_view stored,
                        const std::function<std::vector<double>(std::string_view)>& stored_vector);

/// How two stored texts differ: "seed is 1 there and 2 here". Empty if they do not.
std::string recipe_difference(std::string_view there, std::string_view here);

}  // namespace qpforge::detail::recipe
