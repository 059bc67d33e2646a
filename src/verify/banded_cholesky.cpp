#include "verify/banded_cholesky.hpp"

#include <algorithm>
#include <cmath>

#include "support/simd.hpp"
#include "verify/sums.hpp"
#include "verify/whole_rows.hpp"

namespace qpforge::detail::verify {
namespace {

double dot_product(const double* a, const double* b, Index count) {
  double sum = 0;
#pragma omp simd reduction(+ : sum)
  for (Index k = 0; k < count; ++k) sum += a[k] * b[k];
  return sum;
}

// The last bandwidth + 1 rows of the Cholesky factor L. Row i holds columns i - bandwidth to i, with the reciprocal of
// the pivot in the last place.
class BandedFactor {
 public:
  BandedFactor(Index bandwidth, double shift)
      : width_(bandwidth), shift_(shift), rows_((bandwidth + 1) * (bandwidth + 1)) {}

  bool append(Index i, std::span<const Index> columns, std::span<const double> values) {
    newest_ = newest_ == width_ ? 0 : newest_ + 1;
    double* const row = row_before(0);
    std::fill_n(row, width_ + 1, 0.0);
    for (std::size_t k = 0; k < columns.size() && columns[k] <= i; ++k) {
      if (i - columns[k] > width_) return false;
      row[columns[k] - i + width_] = values[k];
    }
    for (Index k = std::max<Index>(0, width_ - i); k < width_; ++k) {
      const double* const above = row_before(width_ - k);
      const double rest = row[k] - dot_product(row, above + width_ - k, k);
      // A semidefinite matrix with a zero pivot has only zeros in that column.
      if (above[width_] == 0 && rest != 0) return false;
      row[k] = rest * above[width_];
    }
    const double pivot = row[width_] * (1 + shift_) - dot_product(row, row, width_);
    row[width_] = pivot > 0 ? 1 / std::sqrt(pivot) : 0;
    return pivot >= 0;
  }

 private:
  double* row_before(Index distance) {
    const Index place = newest_ - distance;
    return &rows_[(place < 0 ? place + width_ + 1 : place) * (width_ + 1)];
  }

  Index width_;
  double shift_;
  Index newest_ = 0;
  std::vector<double> rows_;
};

}  // namespace

double banded_cholesky_work(Index n, Index bandwidth) {
  const double width = static_cast<double>(bandwidth) + 16;  // A narrow band costs more than its arithmetic.
  return static_cast<double>(n) * width * width;
}

double banded_cholesky_rounding(Index bandwidth) {
  const auto width = static_cast<double>(bandwidth);
  return 2 * unit_roundoff * (width + 8) * (2 * width + 1);
}

Index find_bad_pivot(const store::Source& source, Index bandwidth, double shift) {
  BandedFactor factor(bandwidth, shift);
  Index bad = -1;
  for_each_whole_row(source, store::matrix_q, [&](Index row, auto columns, auto values) {
    if (bad >= 0) return;
    support::run_vectorised([&] { bad = factor.append(row, columns, values) ? -1 : row; });
  });
  return bad;
}

}  // namespace qpforge::detail::verify
