#pragma once

#include <memory>
#include <string>

#include "families/magnitude.hpp"
#include "families/random/hessian/symmetric_rows.hpp"
#include "families/random/options/options.hpp"

namespace qpforge::detail::families {

/// The other numbers in Qx + p + Aᵀλ + z, which decide how coarse Q's entries must be for that sum to be exact.
struct Stationarity {
  Magnitude x;
  Magnitude multiplier_terms;  ///< An entry of Aᵀλ + z.

  /// The finest power of two that will do for rows whose magnitudes add up to `row_sum`, if any will.
  std::optional<double> grid_for(double row_sum) const;
};

/// The size of Q, known before it is built.
struct HessianSize {
  double entries = 0;
  double memory_bytes = 0;
  double work = 0;  ///< In units of the time that an entry of the default Q takes.
};

/// Q, and what is known of it.
struct Hessian {
  std::unique_ptr<SymmetricRows> rows;
  ImplicitVector eigenvalues;  ///< Empty unless they are prescribed.
  Index batch = 4096;          ///< Rows to ask for at once.
  double cost_per_row = 1;     ///< In units of the time that an entry of the default Q takes.
  std::vector<Index> cuts;     ///< Rows at which the typical length changes.
  Claims claims;               ///< Only exact, primal_unique and those about Q.
  std::vector<std::string> warnings;
  double eigenvalue_floor = 0;  ///< Of inverse Jacobi: no positive eigenvalue is smaller, unless a warning says so.
};

// The options must outlive the result.
Hessian inverse_jacobi(const RandomOptions& options, const Stationarity& stationarity);
Hessian inverse_cholesky(const RandomOptions& options, const Stationarity& stationarity);
Hessian hessian_of(const RandomOptions& options, const Stationarity& stationarity);

HessianSize jacobi_size(const RandomOptions& options);
HessianSize cholesky_size(const RandomOptions& options);
HessianSize hessian_size(const RandomOptions& options);

/// The rotations that give Q this mean row length.
Index rotations_for_row_length(RandomOptions options, double length);
/// How many sweeps the rotations make.
double sweeps_of(const RandomOptions& options);

}  // namespace qpforge::detail::families
