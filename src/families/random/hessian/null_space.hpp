#pragma once

#include <memory>

#include "families/random/hessian/symmetric_rows.hpp"

// Zero eigenvalues that come from the pattern, so that rounding cannot make them negative.
namespace qpforge::detail::families {

/// Puts `count` empty rows and columns before the matrix, which may be null if there are no others.
std::unique_ptr<SymmetricRows> with_linear_variables(std::unique_ptr<SymmetricRows> rest, Index count);

/// Splits each of the first `count` variables into neighbours u and v, and puts (u + v)/√2 in its place. The
/// eigenvalues stay, and u - v adds a zero one: the two rows are equal, however they are rounded later.
std::unique_ptr<SymmetricRows> with_twins(std::unique_ptr<SymmetricRows> core, Index count);

}  // namespace qpforge::detail::families
