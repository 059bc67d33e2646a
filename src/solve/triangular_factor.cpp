#include "solve/triangular_factor.hpp"

#include <algorithm>
#include <cmath>

#include "solve/dense_kernel.hpp"

namespace qpforge::detail::solve {

std::vector<ChainedRotation> TriangularFactor::erase(Index position) {
  columns_.erase(columns_.begin() + position);
  std::vector<ChainedRotation> chain;
  // Within a column each rotation waits for the one before, so several columns go through the chain together.
  constexpr Index group = 8;
  for (Index begin = position; begin < size(); begin += group) {
    const Index end = std::min(begin + group, size());
    for (Index row = position; row < end; ++row) {
      if (row >= begin) {
        const Vector& column = columns_[row];
        const double length = std::hypot(column[row], column[row + 1]);
        chain.push_back({row + 1, row, column[row] / length, column[row + 1] / length});
      }
      const ChainedRotation rotation = chain[row - position];
      for (Index j = std::max(row, begin); j < end; ++j) {
        double* pair = columns_[j].data() + row;
        const double upper = pair[0];
        pair[0] = rotation.cosine * upper + rotation.sine * pair[1];
        pair[1] = rotation.cosine * pair[1] - rotation.sine * upper;
      }
    }
    for (Index j = begin; j < end; ++j) columns_[j].conservativeResize(j + 1);
  }
  return chain;
}

Vector TriangularFactor::solve(Vector v) const {
  run_dense_kernel([columns = columns_.data(), count = size(), entries = v.data()] {
    for (Index j = count - 1; j >= 0; --j) {
      if (entries[j] == 0) continue;
      const double* column = columns[j].data();
      const double weight = entries[j] /= column[j];
#pragma omp simd
      for (Index i = 0; i < j; ++i) entries[i] -= weight * column[i];
    }
  });
  return v;
}

Vector TriangularFactor::solve_transposed(Vector v) const {
  for (Index j = 0; j < size(); ++j) v[j] = (v[j] - columns_[j].head(j).dot(v.head(j))) / columns_[j][j];
  return v;
}

}  // namespace qpforge::detail::solve
