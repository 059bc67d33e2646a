#include "assembly/least_squares.hpp"

#include <cmath>

namespace qpforge::detail::assembly {

void add_least_squares_constant(double cost, double weight, const support::Numbers& q_x, families::RowBatch& batch) {
  for (std::size_t k = 0; k < q_x.size(); ++k) {
    const double g = batch.p[k];
    const double slope = q_x[k] / 2 - (q_x[k] + g);
    const double term = cost * batch.x[k] * slope;
    // The constant cancels the objective's terms, so their rounding errors would show in the optimal value. Add them.
    batch.sum.add(std::fma(cost * batch.x[k], slope, -term));
    const double square = cost * weight * g * g / 2;
    batch.objective_constant.add(square - term);
    // This margin exceeds all rounding errors together, including that of the stored constant.
    batch.objective_constant.add(0x1p-50 * (square + std::abs(term)));
  }
}

}  // namespace qpforge::detail::assembly
