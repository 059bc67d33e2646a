#pragma once

#include "families/family.hpp"

namespace qpforge::detail::families {

/// The family of a recipe with a problem. --family does not name it.
FamilyKind twin_family();

}  // namespace qpforge::detail::families
