#pragma once

#include "families/active_set.hpp"
#include "families/random/options/options.hpp"
#include "families/row_batch.hpp"

namespace qpforge::detail::families {

/// lb, ub and z around the planted x.
class Bounds {
 public:
  explicit Bounds(const RandomOptions& options);

  Activity counts() const { return counts_; }
  Magnitude multiplier_magnitude() const { return counts_.active > 0 ? sizes_.multiplier() : Magnitude{}; }
  /// Needs the batch's x. A missing bound is infinite.
  void fill(Range variables, RowBatch& batch) const;

 private:
  Range candidates_;  ///< All but the variables of an unbounded ray.
  AnswerScales sizes_;
  Activity counts_;
  ActiveSet active_set_;
  random::Stream sides_;
  double one_sided_;
};

}  // namespace qpforge::detail::families
