#include "solve/factors.hpp"

#include <cmath>

#include "solve/inverse_factor.hpp"

namespace qpforge::detail::solve {

Factors::Factors(const SparseMatrix& Q) : J_(compute_inverse_factor(Q)), units_(J_.row_norms()) {}

Vector Factors::align(Vector& d) {
  const Index first = active();
  // A coordinate this small is far below the rounding errors of d, and needs no rotation. Most coordinates of a sparse
  // or banded problem are so small.
  const double negligible = 1e-20 * distance(d);
  std::vector<ChainedRotation> chain;
  for (Index k = first + 1; k < d.size(); ++k) {
    if (std::abs(d[k]) > negligible) {
      const double length = std::hypot(d[first], d[k]);
      chain.push_back({k, k, -d[k] / length, d[first] / length});
      d[first] = -length;
    }
    d[k] = 0;
  }
  if (!chain.empty()) J_.rotate(first, chain, first);
  return std::copysign(1.0, d[first]) * J_.column(first);
}

void Factors::drop(Index position, Vector& d) {
  const std::vector<ChainedRotation> chain = R_.erase(position);
  J_.rotate(position, chain, active());
  for (const auto& [read, write, cosine, sine] : chain) {
    const double carried = d[write];
    d[write] = cosine * carried + sine * d[read];
    d[read] = cosine * d[read] - sine * carried;
  }
}

Factors::Correction Factors::correction(const Vector& gradient, const Vector& excess) const {
  Vector y = -coordinates(gradient);
  const Vector fixed = R_.solve_transposed(-excess);
  Vector multipliers = R_.solve(y.head(active()) - fixed);
  y.head(active()) = fixed;
  return {J_.times(y), std::move(multipliers)};
}

}  // namespace qpforge::detail::solve
