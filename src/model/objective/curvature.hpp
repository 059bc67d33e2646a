#pragma once

#include <memory>
#include <string>

#include "model/magnitude.hpp"
#include "model/objective/symmetric_rows.hpp"
#include "qpforge/recipe.hpp"

namespace qpforge::detail::model {

/// The other numbers in Qx + p + Aᵀλ + z, which decide how coarse Q's entries must be for that sum to be exact.
struct Stationarity {
  Magnitude x;
  Magnitude multiplier_terms;  ///< An entry of Aᵀλ + z.

  /// The finest power of two that will do for rows whose magnitudes add up to `row_sum`, if any will.
  std::optional<double> grid_for(double row_sum) const;
};

/// The size of Q, known before it is built.
struct CurvatureSize {
  double entries = 0;
  double memory_bytes = 0;
  double work = 0;  ///< In units of the time that an entry of the default Q takes.
};

/// Q, and what is known of it.
struct Curvature {
  std::unique_ptr<SymmetricRows> rows;
  Field eigenvalues;        ///< Empty unless they are prescribed.
  Index block = 4096;       ///< Rows to ask for at once.
  double work_a_row = 1;    ///< In units of the time that an entry of the default Q takes.
  std::vector<Index> cuts;  ///< Rows at which the typical length changes.
  Claims claims;            ///< Only exact, primal_unique and those about Q.
  std::vector<std::string> warnings;
};

// All take a resolved recipe, which must outlive the result.
Curvature jacobi_curvature(const Recipe& recipe, const Stationarity& stationarity);
Curvature cholesky_curvature(const Recipe& recipe, const Stationarity& stationarity);
Curvature curvature_of(const Recipe& recipe, const Stationarity& stationarity);

CurvatureSize jacobi_size(const Recipe& recipe);
CurvatureSize cholesky_size(const Recipe& recipe);
CurvatureSize curvature_size(const Recipe& recipe);

/// Replaces --nnz-per-row by --rotations, and refuses too many. Throws InputError.
void settle_rotations(Recipe& recipe);

}  // namespace qpforge::detail::model
