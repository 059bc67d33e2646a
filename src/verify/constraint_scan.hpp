#pragma once

#include "verify/kkt.hpp"
#include "verify/products.hpp"

namespace qpforge::detail::verify {

/// Consecutive rows of A, or the bounds of consecutive variables.
struct Constraints {
  std::span<const double> multipliers;
  std::span<const double> lows;
  std::span<const double> highs;

  Sides sides(std::size_t k) const { return {lows[k], highs[k]}; }
};

/// The part of the KKT conditions that does not involve Q.
class ConstraintScan {
 public:
  /// Collective.
  ConstraintScan(Scan& scan, const Point& point, const KktOptions& options, KktMeasures& found);

  const double* x_from(Index slot) const { return &x_[slot]; }
  /// For the `others` of measure_rows().
  RowWeights& lambda() { return lambda_of_block_; }
  /// Collective. Walks A, for `others` too, and shows this rank's rows to `visit` in ascending order.
  template <class Sum>
  void measure_rows(std::vector<BlockConsumer*> others, const std::function<void(Constraints)>& visit = {});
  void measure_bounds(Range part, Index slot, Constraints bounds);
  /// Adds a part of the gap that was summed in floating point from `count` terms.
  void add_to_gap(const Gap& part, Index count);
  /// Collective. Combines all of `found` but the objective over the ranks.
  void combine();

 private:
  template <class Sum>
  void measure_summed_rows(Index first, const Sum* sums, Constraints rows);

  Scan& scan_;
  const KktOptions& options_;
  VectorReader lambda_;
  RowWeights lambda_of_block_;
  KktMeasures& found_;
  SpreadVector<double> x_;
  Total gap_;
};

}  // namespace qpforge::detail::verify
