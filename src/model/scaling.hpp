#pragma once

#include "model/answer/ladder.hpp"
#include "model/block.hpp"
#include "qpforge/recipe.hpp"
#include "random/permutation.hpp"

namespace qpforge::detail::model {

/// Rewrites an instance as c·CQC, c·Cp, RAC and Rb, for diagonal R and C and a number c. All are powers of two, so each
/// equation is only scaled as a whole, and what was exact stays so.
class Scaling {
 public:
  explicit Scaling(const Recipe& recipe);

  double cost() const { return cost_; }
  /// No entry of x or of its bounds grows by more.
  double largest_growth_of_x() const { return 1 / (columns_.top * columns_.ladder.smallest()); }

  void apply_to_variables(Range variables, Block& block) const;
  /// A block's matrix may hold a part of a row, and its vectors may be empty.
  void apply_to_rows(Range rows, Block& block) const;

 private:
  /// Centred on 1.
  struct Scales {
    Scales(double decades, Index count, const random::Stream& stream);
    bool is_identity() const { return ladder.octaves() == 0; }
    support::Numbers at(support::Ids ids) const;

    Ladder ladder;
    double top;
    random::Permutation order;
  };

  void scale_matrix(const support::Numbers& row_factors, SparseRows& matrix) const;

  Scales rows_;
  Scales columns_;
  double cost_;
};

}  // namespace qpforge::detail::model
