#pragma once

#include "model/magnitude.hpp"
#include "qpforge/recipe.hpp"

namespace qpforge::detail::model {

/// Eigenvalue k of `count`. The first is just `least`, and the last of two or more just `most`.
Field named_spectrum(Spectrum shape, Index count, double least, double most, std::uint64_t seed);

}  // namespace qpforge::detail::model
