#pragma once

#include "families/family.hpp"

namespace qpforge::detail::families {

/// The family of a recipe that holds a user's problem. --family cannot name it.
FamilyKind twin_family();

}  // namespace qpforge::detail::families
