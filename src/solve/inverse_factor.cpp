#include "solve/inverse_factor.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <limits>
#include <optional>

#include "qpforge/errors.hpp"
#include "solve/compensated_sum.hpp"
#include "solve/dense_kernel.hpp"
#include "verify/place_names.hpp"

// The column operations that turn Q into L turn the identity into L⁻ᵀ. So one left-looking elimination, in square
// tiles, builds L below the diagonal and J on and above it. Tiles of zeros are skipped, which makes a banded Q cheap.
namespace qpforge::detail::solve {
namespace {

constexpr Index width = PanelMatrix::height;
using Tile = std::array<double, width * width>;

/// target -= left · rightᵀ, four columns at a time so that the sums fit the registers.
void subtract_product(double* target, const double* left, const double* right) {
  run_dense_kernel([=] {
    for (Index j = 0; j < width; j += 4) {
      std::array<std::array<double, width>, 4> sum{};
      for (Index k = 0; k < width; ++k) {
        const double* weights = right + k * width + j;
#pragma omp simd
        for (Index i = 0; i < width; ++i) {
          const double entry = left[k * width + i];
          sum[0][i] += entry * weights[0];
          sum[1][i] += entry * weights[1];
          sum[2][i] += entry * weights[2];
          sum[3][i] += entry * weights[3];
        }
      }
      for (Index c = 0; c < 4; ++c) {
#pragma omp simd
        for (Index i = 0; i < width; ++i) target[(j + c) * width + i] -= sum[c][i];
      }
    }
  });
}

/// Subtracts from column j its multiples of the earlier columns, as row j of `factor` gives them.
void eliminate_column(double* tile, const double* factor, Index j) {
  run_dense_kernel([=] {
    for (Index k = 0; k < j; ++k) {
      const double weight = factor[k * width + j];
#pragma omp simd
      for (Index i = 0; i < width; ++i) tile[j * width + i] -= weight * tile[k * width + i];
    }
  });
}

void divide_column(double* tile, Index j, double divisor) {
  run_dense_kernel([=] {
    for (Index i = 0; i < width; ++i) tile[j * width + i] /= divisor;
  });
}

struct Pivot {
  Index row;
  double value;
};

class Elimination {
 public:
  explicit Elimination(PanelMatrix& matrix) : matrix_(matrix), nonzero_(matrix.panels() * matrix.panels()) {}

  /// Runs the elimination. It stops at the first pivot that is not positive, and returns that pivot.
  std::optional<Pivot> run() {
    for (Index block = 0; block < matrix_.panels() && !bad_pivot_; ++block) eliminate_block(block);
    return bad_pivot_;
  }

 private:
  void eliminate_block(Index block) {
    update(block, block);
    const Tile factor = take_diagonal_factor(block);
    if (bad_pivot_) return;
    for (Index panel = 0; panel < matrix_.panels(); ++panel) {
      if (panel != block) update(panel, block);
      double* entries = tile(panel, block);
      if (std::all_of(entries, entries + width * width, [](double entry) { return entry == 0; })) continue;
      nonzero_[panel * matrix_.panels() + block] = true;
      for (Index j = 0; j < width; ++j) {
        eliminate_column(entries, factor.data(), j);
        divide_column(entries, j, factor[j * width + j]);
      }
    }
    std::fill(tile(block, 0), tile(block, block), 0.0);  // These rows of L are no longer needed.
  }

  double* tile(Index panel, Index block) { return matrix_.segment(panel, block * width); }
  bool nonzero(Index panel, Index block) const { return nonzero_[panel * matrix_.panels() + block]; }

  void update(Index panel, Index block) {
    for (Index k = panel < block ? panel : 0; k < block; ++k) {
      if (nonzero(panel, k) && nonzero(block, k)) subtract_product(tile(panel, block), tile(panel, k), tile(block, k));
    }
  }

  /// Returns the Cholesky factor of a diagonal tile, and leaves the identity in the tile's place.
  Tile take_diagonal_factor(Index block) {
    Tile factor{};
    for (Index j = 0; j < width; ++j) factor[j * width + j] = 1;
    std::swap_ranges(factor.begin(), factor.end(), tile(block, block));
    for (Index j = 0; j < width; ++j) {
      eliminate_column(factor.data(), factor.data(), j);
      const double pivot = factor[j * width + j];
      if (!(pivot > 0)) {
        bad_pivot_ = {block * width + j, pivot};
        break;
      }
      std::fill_n(factor.begin() + j * width, j, 0.0);
      divide_column(factor.data(), j, std::sqrt(pivot));
    }
    return factor;
  }

  PanelMatrix& matrix_;
  std::vector<bool> nonzero_;
  std::optional<Pivot> bad_pivot_;
};

verify::PlacedError not_definite_error(const std::string& cause, verify::Place place = {}) {
  return verify::PlacedError(
      fmt::format("Q is not positive definite: {}. The Goldfarb-Idnani method needs a strictly convex problem", cause),
      place);
}

/// Copies the lower triangle of Q + shift · diag(Q), padded with the identity. If `shift` is positive, an empty row
/// counts as padding.
PanelMatrix copy_lower_triangle(const SparseMatrix& Q, double shift) {
  PanelMatrix triangle(Q.rows());
  for (Index row = 0; row < Q.rows(); ++row) {
    for (SparseMatrix::InnerIterator entry(Q, row); entry; ++entry) {
      if (entry.col() <= row) triangle(row, entry.col()) = entry.value();
    }
    triangle(row, row) = shift > 0 && Q.row(row).cwiseAbs().sum() == 0 ? 1 : triangle(row, row) * (1 + shift);
  }
  for (Index padding = Q.rows(); padding < triangle.panels() * width; ++padding) triangle(padding, padding) = 1;
  return triangle;
}

/// Says in words why a pivot is not positive. A singular Q can give a pivot far below 0, so it is told from an
/// indefinite one by raising its diagonal a little.
std::string explain_bad_pivot(Pivot pivot, const SparseMatrix& Q) {
  PanelMatrix shifted = copy_lower_triangle(Q, 1e-10);
  std::string cause = "Q is singular";
  if (Elimination(shifted).run()) {
    cause = "Q is indefinite, so the problem is not convex";
  } else if (Q.row(pivot.row).cwiseAbs().sum() == 0) {
    cause += fmt::format(": variable {} does not appear in it", pivot.row);
  } else {
    cause += " to working precision: that row depends on earlier ones";
  }
  return fmt::format("its Cholesky pivot in row {} is {:.3g}. {}", pivot.row, pivot.value, cause);
}

/// Throws InputError for a singular Q whose pivots came out positive by rounding. Inverse iteration finds the flattest
/// direction v of Q, scaled to a unit diagonal, and vᵀQv must stand out from the rounding of Q's entries.
void require_curvature(const SparseMatrix& Q, const PanelMatrix& J) {
  const Vector diagonal = Q.diagonal();
  Index flattest = 0;
  J.row_norms().cwiseProduct(diagonal.cwiseSqrt()).maxCoeff(&flattest);
  Vector v = Vector::Unit(Q.rows(), flattest);
  for (int round = 0; round < 3; ++round) v = J.times(J.transposed_times(diagonal.cwiseProduct(v)).stableNormalized());
  CompensatedVector image(Vector::Zero(Q.rows()));
  image.add_product(Q, v);
  const double curvature = compensated_dot(v, image.value());  // The curvature is 1 if J is exact.
  const double rounding = std::numeric_limits<double>::epsilon() * v.cwiseAbs().dot(Q.cwiseAbs() * v.cwiseAbs());
  if (!(curvature > std::max(rounding, 0.5))) {
    throw not_definite_error("it is singular to working precision");
  }
}

}  // namespace

PanelMatrix compute_inverse_factor(const SparseMatrix& Q) {
  PanelMatrix J = copy_lower_triangle(Q, 0);
  if (const std::optional<Pivot> pivot = Elimination(J).run()) {
    J = PanelMatrix(1);  // Freeing J makes room for the second factorisation.
    throw not_definite_error(explain_bad_pivot(*pivot, Q), verify::Place::variable(pivot->row));
  }
  require_curvature(Q, J);
  return J;
}

}  // namespace qpforge::detail::solve
