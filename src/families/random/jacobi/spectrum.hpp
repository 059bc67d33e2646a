#pragma once

#include "families/magnitude.hpp"
#include "qpforge/recipe.hpp"

namespace qpforge::detail::families {

/// The `count` eigenvalues of a spectrum with a named shape. The first is exactly `least`, and the last of two or more
/// is exactly `most`.
ImplicitVector named_spectrum(Spectrum shape, Index count, double least, double most, std::uint64_t seed);

}  // namespace qpforge::detail::families
