#pragma once

#include "families/structured/draws.hpp"
#include "random/permutation.hpp"

namespace qpforge::detail::families {

/// The lasso's matrix X and its residual r, which is noise.
///
/// The features come in levels, like words of a text: a column of level l has 2ˡ⁺¹ entries, and each level covers each
/// sample once, so the counts follow a power law. The columns of a group share a pattern and nearly their values.
class RegressionData {
 public:
  /// Takes the fewest samples that give n variables or more: two for a feature, and one for a residual if there are
  /// any.
  explicit RegressionData(const Request& request);

  Index samples() const { return samples_; }
  Index features() const { return starts_.back(); }
  Index row_length() const { return levels() * group_; }
  Magnitude entry_magnitude() const { return values_.magnitude(); }
  double table_bytes() const { return sizeof(float) * static_cast<double>(kept_features()); }
  /// About the longest column whose gradient is computed anew each time. 0 if all are kept.
  double longest_unkept() const {
    return static_cast<double>(std::min((features() - 1) / kept_features(), Index{1} << levels()));
  }

  /// Sets the first row_length() entries of each of the rows, which `out` must have room for.
  void fill_rows(support::Ids samples, SparseRows& out) const;
  support::Numbers residuals(support::Ids samples) const;
  /// Xⱼᵀr.
  support::Numbers gradients(support::Ids features) const;

 private:
  Index levels() const { return std::ssize(starts_) - 1; }
  Index kept_features() const { return std::min<Index>(features(), 1 << 24); }
  /// The first feature of each level, and then their number.
  std::vector<Index> level_starts(Index samples, Index longest) const;
  support::Numbers entries(const support::Numbers& shared, support::Ids samples, Index level, Index member) const;
  support::Numbers computed_gradients(support::Ids features) const;
  support::Numbers gradients_in(Index level, support::Ids features) const;
  void group_gradients(Index level, support::Ids groups, double* out) const;

  support::Divisor group_;
  CorrelatedDraws values_;
  random::Stream noise_;
  Index samples_ = 1;
  std::vector<Index> starts_;
  std::vector<random::Permutation> orders_;  ///< For each level: consecutive images share their features.
  mutable std::vector<float> kept_;
};

}  // namespace qpforge::detail::families
