#pragma once

#include "families/twin/linking_rows.hpp"

namespace qpforge::detail::families {

/// Rounds a twin's answer so that the residuals are exact, if the digits of Q and A leave enough room for that.
///
/// A sum is exact in any order if all its terms are multiples of 2^-52 of their total size. So each entry of x, λ and z
/// gets the finest grid that every sum in which it stands allows.
class Precision {
 public:
  Precision(const Original& original, const Copies& copies, const std::vector<LinkingRow>& links,
            const ResolvedRecipe& resolved);

  double x(Index j, double value) const { return rounded(value, x_grids_[j]); }
  double multiplier(Index k, double value) const { return rounded(value, multiplier_grids_[k]); }

  bool is_exact() const { return !error_bound_; }
  /// A bound on the error of the claimed objective, as docs/plant.md defines it. Empty if the twin is exact.
  std::optional<double> objective_error_bound() const { return error_bound_; }

 private:
  static double rounded(double value, double grid) { return (grid == 0 ? value : on_grid(value, grid)) + 0.0; }

  Doubles x_grids_;  ///< The grid of each variable, or 0 if it is not rounded.
  Doubles multiplier_grids_;
  std::optional<double> error_bound_;
};

}  // namespace qpforge::detail::families
