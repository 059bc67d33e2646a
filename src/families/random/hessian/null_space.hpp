#pragma once

#include <memory>

#include "families/random/hessian/symmetric_rows.hpp"

// Two ways to give Q zero eigenvalues through its structure, so that rounding cannot make them negative.
namespace qpforge::detail::families {

/// Puts `count` empty rows and columns before `rest`, which may be null if Q has no other rows.
std::unique_ptr<SymmetricRows> prepend_linear_variables(std::unique_ptr<SymmetricRows> rest, Index count);

/// Splits each of the first `count` variables into two neighbours u and v, and substitutes (u + v)/√2 for it. The
/// eigenvalues stay, and the direction u - v adds a zero one: the two rows are equal, however they are rounded later.
std::unique_ptr<SymmetricRows> split_variables(std::unique_ptr<SymmetricRows> core, Index count);

}  // namespace qpforge::detail::families
