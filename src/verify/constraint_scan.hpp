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
  ConstraintScan(Scan& scan, const Point& point, KktMeasures& found);

  const double* x_from(Index slot) const { return &x_[slot]; }
  /// For the `others` of measure_rows().
  RowWeights& lambda() { return lambda_of_block_; }
  /// Collective. Walks A, for `others` too, and shows this rank's rows to `visit` in ascending order.
  void measure_rows(double tightness, std::vector<BlockConsumer*> others,
                    const std::function<void(Constraints)>& visit = {});
  /// Returns z (x - bound) for each variable, for the caller to take from the gap. Valid until the next call.
  std::span<const double> measure_bounds(Range part, Index slot, Constraints bounds);
  /// Collective. Combines all of `found` but the objective over the ranks.
  void combine();

 private:
  void measure_summed_rows(Index first, const Sum* sums, Constraints rows, double tightness);

  Scan& scan_;
  VectorReader lambda_;
  RowWeights lambda_of_block_;
  KktMeasures& found_;
  SpreadVector<double> x_;
  support::Buffer<double> slack_terms_;
};

}  // namespace qpforge::detail::verify
