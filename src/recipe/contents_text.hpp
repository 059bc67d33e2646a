#pragma once

#include <string>

#include "qpforge/recipe.hpp"

// The text that stands for a user's problem or answer in a stored recipe: its size and a hash, in angle brackets.
namespace qpforge::detail::recipe {

std::string contents_text(const Instance& instance);
std::string contents_text(const Solution& answer);

}  // namespace qpforge::detail::recipe
