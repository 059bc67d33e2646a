#pragma once

#include "families/structured/parameters.hpp"

namespace qpforge::detail::families {

/// The linear program of the family `control`, which least_fuel.cpp defines.
std::unique_ptr<Structure> make_least_fuel(const Request& request);

}  // namespace qpforge::detail::families
