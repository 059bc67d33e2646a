#pragma once

#include "families/random/cholesky/banded_factor.hpp"
#include "families/sparse_rows.hpp"

namespace qpforge::detail::families {

/// Whether multiply_narrow_band() can compute these rows: the band is narrow, and neither end of the matrix cuts it.
bool suits_narrow_product(const BandedFactor& factor, Range rows);

/// Computes rows of RᵀR one diagonal at a time, with a row in each SIMD lane. Working along a narrow row would leave
/// most lanes idle, and each diagonal serves both triangles. The result has the same bits as BandedProduct's general
/// path.
void multiply_narrow_band(const BandedFactor& factor, Range rows, SparseRows& out);

}  // namespace qpforge::detail::families
