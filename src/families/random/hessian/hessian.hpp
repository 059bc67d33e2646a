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
  Magnitude multiplier_terms;  ///< A bound on the terms of an entry of Aᵀλ + z.

  /// The finest grid for Q's entries that makes the sum exact, for rows whose magnitudes add up to `row_sum`. Empty if
  /// no grid does.
  std::optional<double> grid_for(double row_sum) const;
};

/// The size of Q, known before it is built.
struct HessianSize {
  double entries = 0;
  double memory_bytes = 0;
  double work = 0;  ///< The time, in units of the time that an entry of the default Q takes.
};

/// Q, and what is known of it.
struct Hessian {
  std::unique_ptr<SymmetricRows> rows;
  ImplicitVector eigenvalues;  ///< Null unless the eigenvalues are prescribed.
  Index batch = 4096;          ///< The number of rows to generate at once.
  double cost_per_row = 1;     ///< The time for a row, in the units of HessianSize::work.
  std::vector<Index> cuts;     ///< The rows at which the typical length of a row changes.
  Claims claims;               ///< Only `exact`, `primal_unique` and the claims about Q are set.
  std::vector<std::string> warnings;
  /// A lower bound on the positive eigenvalues, unless a warning says otherwise. Only inverse Jacobi sets it.
  double eigenvalue_floor = 0;
};

// Each of these three builds Q, and the options must outlive the result. build_hessian() chooses the method.
Hessian inverse_jacobi(const RandomOptions& options, const Stationarity& stationarity);
Hessian inverse_cholesky(const RandomOptions& options, const Stationarity& stationarity);
Hessian build_hessian(const RandomOptions& options, const Stationarity& stationarity);

HessianSize jacobi_size(const RandomOptions& options);
HessianSize cholesky_size(const RandomOptions& options);
HessianSize hessian_size(const RandomOptions& options);

/// The number of rotations that gives Q this mean row length.
Index rotations_for_row_length(RandomOptions options, double length);
/// The number of sweeps that the options' rotations amount to, with a fraction for a partial one.
double sweeps_of(const RandomOptions& options);

}  // namespace qpforge::detail::families
