#pragma once

#include "families/row_batch.hpp"

namespace qpforge::detail::assembly {

/// Adds these variables' share of a constant c that makes the objective ½‖Rx - d‖², from the batch's x, its Aᵀλ + z as
/// p, and Qx.
///
/// With g = Aᵀλ + z in the range of Q, the unconstrained minimum lies ½gᵀQ⁺g below the planted value. So if c raises
/// the planted value to ½ `weight` gᵀg, the objective is nowhere negative, and such a quadratic is a sum of squares.
void add_least_squares_constant(double cost, double weight, const support::Numbers& q_x, families::RowBatch& batch);

}  // namespace qpforge::detail::assembly
