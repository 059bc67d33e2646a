#pragma once

#include "families/family.hpp"
#include "families/geometric_spread.hpp"
#include "random/permutation.hpp"

namespace qpforge::detail::assembly {

/// Rewrites an instance as c·CQC, c·Cp, RAC and Rb, for diagonal R and C and a number c. All are powers of two, so each
/// equation is only scaled as a whole, and what was exact stays so.
class Scaling {
 public:
  Scaling(const families::ResolvedRecipe& resolved, const families::Dimensions& shape);

  double cost() const { return cost_; }
  /// No entry of x or of its bounds grows by more.
  double largest_growth_of_x() const { return 1 / (columns_.top * columns_.spread.smallest()); }

  void apply_to_variables(Range variables, families::RowBatch& batch) const;
  /// A batch's matrix may hold a part of a row, and its vectors may be empty.
  void apply_to_rows(Range rows, families::RowBatch& batch) const;

 private:
  /// Centred on 1.
  struct Scales {
    Scales(double decades, Index count, const random::Stream& stream);
    bool is_identity() const { return spread.octaves() == 0; }
    support::Numbers at(support::Ids ids) const;

    families::GeometricSpread spread;
    double top;
    random::Permutation order;
  };

  void scale_matrix(const support::Numbers& row_factors, families::SparseRows& matrix) const;

  Scales rows_;
  Scales columns_;
  double cost_;
  double z_factor_;  ///< A certificate does not scale with the objective.
};

}  // namespace qpforge::detail::assembly
