#pragma once

#include "solve/panel_matrix.hpp"

namespace qpforge::detail::solve {

/// Computes J = L⁻ᵀ, where Q = LLᵀ. Throws InputError if Q is not positive definite, or too near to singular to tell.
PanelMatrix compute_inverse_factor(const SparseMatrix& Q);

}  // namespace qpforge::detail::solve
