#pragma once

#include "verify/kkt.hpp"
#include "verify/products.hpp"

namespace qpforge::detail::verify {

/// The multipliers and sides of consecutive rows of A, or of the bounds of consecutive variables.
struct Constraints {
  std::span<const double> multipliers;
  std::span<const double> lows;
  std::span<const double> highs;

  Sides sides(std::size_t k) const { return {lows[k], highs[k]}; }
};

/// Measures the KKT conditions that do not involve Q: feasibility, the multipliers' signs and complementarity.
class ConstraintScan {
 public:
  /// Collective. Reads this rank's share of x. The results go into `found`.
  ConstraintScan(Scan& scan, const Point& point, const KktOptions& options, KktMeasures& found);

  /// This rank's entries of x, starting at a slot.
  const double* x_from(Index slot) const { return &x_[slot]; }
  /// λ for each block of A, which the `others` of measure_rows() can use without reading it again.
  RowWeights& lambda() { return lambda_of_block_; }
  /// Collective. Measures the rows in a walk over A, whose blocks `others` see too. Shows this rank's rows to `visit`
  /// in ascending order.
  template <class Sum>
  void measure_rows(std::vector<BlockConsumer*> others, const std::function<void(Constraints)>& visit = {});
  /// Measures the bounds of the variables in `part`, the first of which is in `slot`.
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
  DistributedVector<double> x_;
  Total gap_;
};

}  // namespace qpforge::detail::verify
