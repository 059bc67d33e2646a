#pragma once

#include "families/family.hpp"
#include "families/geometric_spread.hpp"
#include "random/permutation.hpp"

namespace qpforge::detail::assembly {

/// Replaces Q, p, A and b by c·CQC, c·Cp, RAC and Rb, for diagonal matrices R and C and a number c. All factors are
/// powers of two, and each KKT equation is only scaled as a whole, so an exact instance stays exact.
class Scaling {
 public:
  Scaling(const families::ResolvedRecipe& resolved, const families::Dimensions& shape);

  /// The factor c of the objective.
  double cost() const { return cost_; }
  /// The largest factor by which scaling multiplies an entry of x or of its bounds.
  double largest_growth_of_x() const { return 1 / (columns_.top * columns_.spread.smallest()); }

  void apply_to_variables(Range variables, families::RowBatch& batch) const;
  /// Scales some rows of A. The batch's matrix may hold only a part of a row, and its vectors may be empty.
  void apply_to_rows(Range rows, families::RowBatch& batch) const;

 private:
  /// The diagonal of R or C: powers of two in a random order, whose range is centred on 1.
  struct Scales {
    Scales(double decades, Index count, const random::Stream& stream);
    bool is_identity() const { return spread.octaves() == 0; }
    support::Numbers at(support::Ids ids) const;

    families::GeometricSpread spread;
    double top;  ///< The largest factor.
    random::Permutation order;
  };

  void scale_matrix(const support::Numbers& row_factors, families::SparseRows& matrix) const;

  Scales rows_;
  Scales columns_;
  double cost_;
  double z_factor_;  ///< c for multipliers, and 1 where z is a certificate, which does not scale with the objective.
};

}  // namespace qpforge::detail::assembly
