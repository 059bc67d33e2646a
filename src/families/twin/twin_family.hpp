#pragma once

#include "families/family.hpp"

namespace qpforge::detail::families {

/// For a recipe with a problem, once plant::prepared() has read it. --family does not name this one.
FamilyKind twin_family();

}  // namespace qpforge::detail::families
