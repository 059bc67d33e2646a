#pragma once

#include "families/row_batch.hpp"

namespace qpforge::detail::assembly {

/// Adds the batch's share of a constant c that makes the objective a sum of squares, ½‖Rx - d‖². The batch must hold x,
/// and Aᵀλ + z in the place of p.
///
/// If g = Aᵀλ + z is in the range of Q, the unconstrained minimum lies ½gᵀQ⁺g below the planted value. So if c raises
/// the planted value to ½ · weight · gᵀg, the objective is nowhere negative, and such a quadratic is a sum of squares.
void add_least_squares_constant(double cost, double weight, const support::Numbers& q_x, families::RowBatch& batch);

}  // namespace qpforge::detail::assembly
