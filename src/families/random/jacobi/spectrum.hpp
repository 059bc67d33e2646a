#pragma once

#include "families/magnitude.hpp"
#include "qpforge/recipe.hpp"

namespace qpforge::detail::families {

/// Eigenvalue k of `count`. The first is just `least`, and the last of two or more just `most`.
ImplicitVector named_spectrum(Spectrum shape, Index count, double least, double most, std::uint64_t seed);

}  // namespace qpforge::detail::families
